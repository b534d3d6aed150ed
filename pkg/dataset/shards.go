package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/parallel"
)

// errShort marks a sound last shard of a dataset that is being extended.
var errShort = errors.New("the shard is from a smaller dataset")

// checkShards returns those of the given shards that have to be made.
func (r *run) checkShards(ctx context.Context, shards []int) (todo []int, damaged int, err error) {
	faults := make([]error, len(shards))
	err = parallel.Each(ctx, len(shards), r.Threads, func() func(context.Context, int) error {
		var buf []byte
		return func(ctx context.Context, item int) error {
			f, err := r.open(shards[item])
			if err == nil {
				if !r.FootersOnly {
					buf, err = checkBlocks(ctx, f, buf)
				}
				_ = f.Close()
			}
			faults[item] = err
			switch {
			case err == nil:
				r.advance(f.Contents.Problems)
			case errors.Is(err, ErrForeign) && r.Force:
				// It goes now, since the Slurm tasks that may make it anew have no Force.
				return r.remove([]int{shards[item]})
			case !isRepairable(err):
				return withAdvice(err)
			}
			return nil
		}
	})
	for item, fault := range faults {
		if fault != nil {
			todo = append(todo, shards[item])
		}
		if errors.Is(fault, ErrDamaged) || errors.Is(fault, ErrForeign) {
			damaged++
		}
	}
	return todo, damaged, err
}

// isRepairable reports whether making the shard again is the answer to err.
func isRepairable(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, ErrDamaged) || errors.Is(err, errShort)
}

// open opens shard i if its footer is the one that this run would write.
func (r *run) open(i int) (*shardFile, error) {
	path := filepath.Join(r.dir, shardName(i))
	f, err := openShard(path)
	if err != nil {
		return nil, err
	}
	first, count := r.span(i)
	switch c := f.Contents; {
	case (c.Format != r.shardFormat() || string(c.Settings) != r.identity) && !r.Force:
		var has Settings
		_ = json.Unmarshal(c.Settings, &has) // what cannot be read shows as a difference
		err = r.otherSettings(path+" is from a dataset", has)
	case c.Format != r.shardFormat() || string(c.Settings) != r.identity || c.First != first:
		err = f.Damaged("it is another shard under this name")
	case c.Problems > count:
		err = fmt.Errorf("%s has been extended past the %s asked for", r.dir, english.Plural(r.Problems, "problem", ""))
	case c.Problems < count:
		err = errShort
	default:
		return f, nil
	}
	_ = f.Close()
	return nil, err
}
