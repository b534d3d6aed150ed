package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/dataset/internal/shard"
)

// Verify reads every byte of the dataset in dir, and returns a fault for each file that is missing,
// damaged, foreign or does not belong. Without a usable manifest, that is the first fault, and the shards
// are checked each by itself. err is for a check that could not be made. Of o, only Threads and
// Progress count, and progress is in shards.
func Verify(ctx context.Context, dir string, o Options) (faults []error, err error) {
	d, fault := openManifest(dir)
	l, err := list(dir)
	if err != nil || fault != nil && !l.hasManifest && len(l.shards) == 0 {
		return nil, cmp.Or(fault, err)
	}
	shards, open := l.shards, func(i int) (*shardFile, error) { return openShard(filepath.Join(dir, shardName(i))) }
	if d != nil {
		shards, open = make([]int, d.Shards()), func(i int) (*shardFile, error) {
			if err := d.checkSize(i); err != nil {
				return nil, err
			}
			return d.open(i)
		}
		for i := range shards {
			shards[i] = i
		}
		for _, i := range l.shards {
			if i >= d.Shards() {
				l.others = append(l.others, shardName(i))
			}
		}
	}
	found := make([]error, len(shards))
	progress := progressCounter{report: o.Progress, total: len(shards)}
	err = parallel.Each(ctx, len(shards), o.Threads, func() func(context.Context, int) error {
		var buf []byte
		return func(ctx context.Context, item int) error {
			err := atomicfile.RetryStale(func() error {
				f, err := open(shards[item])
				if err == nil {
					buf, err = checkBlocks(ctx, f, buf)
					_ = f.Close()
				}
				return err
			})
			if errors.Is(err, fs.ErrNotExist) {
				err = filekind.Explain(filepath.Join(dir, shardName(shards[item])), err)
			}
			found[item] = err
			progress.advance(1)
			return ctx.Err()
		}
	})
	if err != nil {
		return nil, err
	}
	faults = slices.DeleteFunc(append([]error{fault}, found...), func(err error) bool { return err == nil })
	for _, name := range l.others {
		// Other programs read a dataset as *.arrow, and would take this for a part of it.
		if strings.HasSuffix(name, ".arrow") {
			faults = append(faults, fmt.Errorf("%s is not in the manifest: move it away", filepath.Join(dir, name)))
		}
	}
	return faults, nil
}

// checkBlocks checks all that precedes a shard's footer. It returns buf for the next call.
func checkBlocks(ctx context.Context, f *shardFile, buf []byte) (_ []byte, err error) {
	for _, block := range append([]shard.Block{f.Header}, f.Batches...) {
		buf, err = f.Read(buf, block)
		if err != nil || ctx.Err() != nil {
			break
		}
	}
	return buf, cmp.Or(ctx.Err(), err)
}

// progressCounter counts the progress of several goroutines.
type progressCounter struct {
	report      func(done, total int)
	mu          sync.Mutex
	done, total int
}

func (m *progressCounter) advance(by int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += by
	if m.report != nil {
		m.report(m.done, m.total)
	}
}
