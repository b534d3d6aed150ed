package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/dataset/internal/shard"
)

// Options say how [Generate] works. They do not change what it writes.
type Options struct {
	// Threads is the number of goroutines that walk. 0 is all the CPUs granted.
	Threads int
	// With Parts > 1, only the shards whose number is Part modulo Parts are checked and made, so
	// that independent processes can share a folder. The last one to end completes the manifest.
	Part, Parts int
	// CheckOnly makes no shard. The manifest is still completed if none is missing.
	CheckOnly bool
	// Force replaces a dataset that has other settings, and cuts one that has more problems. Files
	// that are not a dataset's are never touched.
	Force bool
	// Progress, if set, is told how many of the problems to do are checked or made. Calls do not overlap.
	Progress func(done, total int)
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
	meter
	dir string
}

// Generate makes the dataset that s describes in dir. It keeps every sound shard that is there, so
// it also resumes, repairs and extends a dataset, and always ends with the same bytes. If it fails
// or is killed, each shard is whole or absent.
//
// The folder must be new, empty, or a dataset with the same settings and at most as many problems.
func Generate(ctx context.Context, dir string, s Settings, o Options) (Result, error) {
	o.Parts = max(o.Parts, 1)
	switch {
	case s.Problems < 1 || s.Problems > maxProblems:
		return Result{}, fmt.Errorf("%d problems are asked for: give 1 to %d", s.Problems, maxProblems)
	case s.Generator.Evaluation:
		return Result{}, errors.New("the evaluation stream is kept out of datasets")
	case o.Part < 0 || o.Part >= o.Parts:
		return Result{}, fmt.Errorf("there is no part %d of %d", o.Part, o.Parts)
	case o.Force && o.Parts > 1:
		return Result{}, errors.New("a process that shares its folder cannot replace what is in it: remove the old dataset first")
	}
	src, err := newSource(ctx, s, o.Threads)
	if err != nil {
		return Result{}, err
	}
	if src.shards() > maxShards {
		return Result{}, fmt.Errorf("that would be %d shards, and the limit is %d: put more problems in a shard", src.shards(), maxShards)
	}
	r := &run{source: src, Options: o, meter: meter{report: o.Progress}, dir: filepath.Clean(dir)}
	result, err := r.generate(ctx)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		err = fmt.Errorf("%w; the finished shards are kept, so make room and run the same command again", err)
	}
	return result, err
}

func (r *run) generate(ctx context.Context) (Result, error) {
	result := Result{Shards: r.shards()}
	if err := r.admit(); err != nil {
		return result, err
	}
	var mine []int
	for i := r.Part; i < r.shards(); i += r.Parts {
		_, count := r.span(i)
		mine, r.total = append(mine, i), r.total+count
	}
	r.advance(0)
	todo, damaged, err := r.survey(ctx, mine)
	if err != nil {
		return result, err
	}
	result.Kept = len(mine) - len(todo)
	if len(todo) > 0 && !r.CheckOnly {
		if err := r.claim(); err != nil {
			return result, err
		}
		if err := r.write(ctx, todo); err != nil {
			return result, err
		}
		result.Made, result.Repaired, todo = len(todo), damaged, nil
	}
	return result, r.finish(&result, todo)
}

// errShort marks a sound last shard of a dataset that is being extended.
var errShort = errors.New("the shard is from a smaller dataset")

// survey reads every byte of the given shards, and returns those that have to be made.
func (r *run) survey(ctx context.Context, shards []int) (todo []int, damaged int, err error) {
	faults := make([]error, len(shards))
	err = parallel.Each(ctx, len(shards), r.Threads, func() func(context.Context, int) error {
		var buf []byte
		return func(ctx context.Context, item int) error {
			f, err := r.open(shards[item])
			if err == nil {
				buf, err = checkBlocks(ctx, f, buf)
				_ = f.Close()
			}
			if err == nil {
				r.advance(f.Contents.Problems)
			} else if !isCurable(err) {
				return err
			}
			faults[item] = err
			return nil
		}
	})
	for item, fault := range faults {
		if fault != nil {
			todo = append(todo, shards[item])
		}
		if errors.Is(fault, ErrDamaged) {
			damaged++
		}
	}
	return todo, damaged, err
}

// isCurable reports whether making the shard again is the answer to err.
func isCurable(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, ErrDamaged) || errors.Is(err, errShort)
}

// open opens shard i if its footer is the one that this run would write.
func (r *run) open(i int) (*shardFile, error) {
	path := filepath.Join(r.dir, shardName(i))
	f, err := shard.Open[contents](path)
	if err != nil {
		return nil, err
	}
	first, count := r.span(i)
	switch c := f.Contents; {
	case (c.Format != Format || string(c.Settings) != r.identity) && !r.Force:
		var has Settings
		_ = json.Unmarshal(c.Settings, &has) // what cannot be read shows as a difference
		err = r.otherSettings(path+" is from a dataset", has)
	case c.Format != Format || string(c.Settings) != r.identity || c.First != first:
		err = f.Damaged("it is another shard under this name")
	case c.Problems > count:
		err = fmt.Errorf("%s has been extended past the %d problems that are asked for", r.dir, r.Problems)
	case c.Problems < count:
		err = errShort
	default:
		return f, nil
	}
	_ = f.Close()
	return nil, err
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
		if isCurable(err) {
			result.Missing = append(result.Missing, i)
			continue
		} else if err != nil {
			return err
		}
		_ = f.Close()
		m.Shards = append(m.Shards, entryOf(i, f))
		m.add(f.Contents.Counts)
		result.Bytes += f.Size
	}
	if result.Counts = m.Counts; len(result.Missing) > 0 {
		return nil
	}
	r.tidy(l)
	return m.write(r.dir)
}
