package dataset

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
)

// Options say how [Generate] works. They do not change what it writes.
type Options struct {
	// Threads is the number of goroutines that walk. 0 is all the CPUs granted.
	Threads int
	// With Parts set, only the shards whose number is Part modulo Parts are checked and made, so
	// that independent processes can share a folder. The last one to end completes the manifest.
	// Without Parts, a run has the folder to itself, and fails if another is at work there.
	Part, Parts int
	// CheckOnly makes no shard. The manifest is still completed if none is missing.
	CheckOnly bool
	// FootersOnly takes a shard for sound if its footer is. That finds a missing, cut off or foreign
	// shard in a few kilobytes, but not a changed byte among its pairs.
	FootersOnly bool
	// Force replaces a dataset that has other settings, cuts one that has more problems, and replaces
	// a foreign file that has the name of a shard or of the manifest. No other file is ever touched.
	Force bool
	// Progress, if set, is told how many of the problems to do are checked or made. Calls do not overlap.
	Progress func(done, total int)
	// Skipped, if set, is told of each problem that [WriteProblems] gives no file. Calls may overlap.
	Skipped func(problem int)
}

// Result says what a folder holds after [Generate].
type Result struct {
	// Counts and Bytes cover the shards that are there.
	Counts
	Bytes int64 `json:"bytes"`
	// Shards is the number that the whole dataset has.
	Shards int `json:"shards"`
	// This run found Kept shards sound and wrote Made, of which Repaired were damaged.
	Kept     int `json:"kept"`
	Made     int `json:"made"`
	Repaired int `json:"repaired"`
	// Missing lists the shards that are still to be made. The dataset is complete if there are none.
	Missing []int `json:"-"`
}

// run is one call of Generate.
type run struct {
	*source
	Options
	progressCounter
	dir string
	// claimed is nil until lock succeeds.
	claimed      *atomicfile.Claimed
	sharesFolder bool
}

// Generate makes the dataset that s describes in dir. It keeps every sound shard that is there, so
// it also resumes, repairs and extends a dataset, and always ends with the same bytes. If it fails
// or is killed, each shard is whole or absent. Where it makes a file that is a link, it replaces the
// link and leaves its target alone.
//
// The folder must be new, empty, or a dataset with the same settings and at most as many problems.
func Generate(ctx context.Context, dir string, s Settings, o Options) (Result, error) {
	r, err := newRun(ctx, dir, s, o)
	if err != nil {
		return Result{}, err
	}
	defer r.unlock()
	var result Result
	// A run can begin again at any point, so that is the answer to a file that NFS has lost.
	err = atomicfile.RetryStale(func() (err error) {
		r.done, r.total = 0, 0
		result, err = r.generate(ctx)
		return err
	})
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		err = fmt.Errorf("%w; the finished shards are kept, so make room and run the same command again", err)
	}
	return result, err
}

func newRun(ctx context.Context, dir string, s Settings, o Options) (*run, error) {
	sharesFolder := (o.Parts > 0 || o.CheckOnly) && !o.Force
	o.Parts = max(o.Parts, 1)
	switch {
	case s.Problems < 1 || s.Problems > maxProblems:
		return nil, fmt.Errorf("%d problems are asked for: give 1 to %d", s.Problems, maxProblems)
	case s.Generator.Evaluation:
		return nil, errors.New("the evaluation stream is kept out of datasets")
	case o.Part < 0 || o.Part >= o.Parts:
		return nil, fmt.Errorf("there is no part %d of %d", o.Part, o.Parts)
	case o.Force && o.Parts > 1:
		return nil, errors.New("a process that shares its folder cannot replace what is in it: remove the old dataset first")
	}
	src, err := newSource(ctx, s, o.Threads)
	if err != nil {
		return nil, err
	}
	if err := src.storeInstances(); err != nil {
		return nil, err
	}
	if src.shards() > maxShards {
		return nil, fmt.Errorf("that would be %d shards, and the limit is %d: put more problems in a shard", src.shards(), maxShards)
	}
	_, err = os.Stat(dir)
	if cause := absentContent(filekind.Explain(dir, err)); cause != nil {
		return nil, cause
	}
	return &run{source: src, Options: o, progressCounter: progressCounter{report: o.Progress}, dir: filepath.Clean(dir), sharesFolder: sharesFolder}, nil
}

func (r *run) generate(ctx context.Context) (Result, error) {
	result := Result{Shards: r.shards()}
	if err := r.lockEarly(); err != nil {
		return result, err
	}
	if err := r.checkFolder(); err != nil {
		return result, err
	}
	var mine []int
	for i := r.Part; i < r.shards(); i += r.Parts {
		_, count := r.span(i)
		mine, r.total = append(mine, i), r.total+count
	}
	r.advance(0)
	todo, damaged, err := r.checkShards(ctx, mine)
	if err != nil {
		return result, err
	}
	result.Kept = len(mine) - len(todo)
	if len(todo) > 0 && !r.CheckOnly {
		if err := r.begin(); err != nil {
			return result, err
		}
		if err := r.write(ctx, todo); err != nil {
			return result, err
		}
		result.Made, result.Repaired, todo = len(todo), damaged, nil
	}
	return result, r.finish(&result, todo)
}

// finish sums up the footers, and completes the manifest if no shard is missing or known to be unsound.
func (r *run) finish(result *Result, unsound []int) error {
	l, err := list(r.dir)
	if err != nil {
		return err
	}
	m := manifest{Settings: r.Settings, Complete: true}
	for i := range r.shards() {
		_, there := slices.BinarySearch(l.shards, i)
		if _, bad := slices.BinarySearch(unsound, i); bad || !there {
			result.Missing = append(result.Missing, i)
			continue
		}
		f, err := r.open(i)
		if isRepairable(err) {
			result.Missing = append(result.Missing, i)
			continue
		}
		if err != nil {
			return withAdvice(err)
		}
		_ = f.Close()
		m.Shards = append(m.Shards, entryOf(i, f))
		m.add(f.Contents.Counts)
		result.Bytes += f.Size
	}
	result.Counts = m.Counts
	if len(result.Missing) > 0 {
		return nil
	}
	r.removeTemporary(l)
	return m.write(r.dir)
}
