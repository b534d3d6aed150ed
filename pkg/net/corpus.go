package net

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// blocksPerThread is how many blocks each thread reads between two hand-overs.
const blocksPerThread = 4

// A corpus is the training datasets as one list of blocks of about a megabyte.
type corpus struct {
	sets   []*source
	blocks []block
	field  field.Spec
	pairs  int64
	// readers[t][s] is thread t's way into set s.
	readers [][]reader
	slots   []dataset.Batch
}

type source struct {
	*dataset.Dataset
	dir       string
	symmetric bool
}

// renewable says whether the dataset's settings are enough to make more of it.
func (s *source) renewable() bool { return len(s.Settings().Files) == 0 && s.Settings().Guide == nil }

// A block is a record batch of a set.
type block struct{ set, index int }

type reader struct {
	stored *dataset.Reader
	fresh  *dataset.Sampler
}

func openCorpus(o *Options) (*corpus, error) {
	c := &corpus{}
	for s, dir := range o.Data {
		d, err := dataset.Open(dir)
		if err != nil {
			return nil, err
		}
		settings := d.Settings()
		if s == 0 {
			c.field = settings.Field
		} else if settings.Field != c.field {
			return nil, fmt.Errorf("%s has the field %v, but %s has %v; one network reads one field", dir, settings.Field, o.Data[0], c.field)
		}
		c.sets = append(c.sets, &source{d, dir, !o.NoAugment && isotropic(settings)})
		c.pairs += d.Pairs()
		for i := range d.Batches() {
			c.blocks = append(c.blocks, block{s, i})
		}
	}
	if o.Fresh && !slices.ContainsFunc(c.sets, (*source).renewable) {
		return nil, errors.New("fresh problems need a dataset of exact walks on a random family, not one made from files or by a model")
	}
	c.slots = make([]dataset.Batch, o.Threads*blocksPerThread)
	c.readers = make([][]reader, o.Threads)
	for t := range c.readers {
		for _, set := range c.sets {
			r := reader{stored: set.NewReader()}
			if o.Fresh && set.renewable() {
				var err error
				if r.fresh, err = dataset.NewSampler(set.Settings()); err != nil {
					return nil, fmt.Errorf("%s: cannot make fresh problems like its own: %w", set.dir, err)
				}
			}
			c.readers[t] = append(c.readers[t], r)
		}
	}
	return c, nil
}

// isotropic says whether turning an image of a dataset gives one that is just
// as likely. A guide's walks, or other families, may prefer some axes.
func isotropic(s dataset.Settings) bool {
	return len(s.Files) == 0 && s.Guide == nil &&
		!slices.ContainsFunc(s.Generator.Families, func(f lp.Family) bool { return f != lp.Sphere })
}

func (c *corpus) close() error {
	var err error
	for _, readers := range c.readers {
		for _, r := range readers {
			err = errors.Join(err, r.stored.Close())
		}
	}
	return err
}

func (c *corpus) sources() []Source {
	var sources []Source
	for _, set := range c.sets {
		name := set.dir
		if absolute, err := filepath.Abs(name); err == nil {
			name = absolute
		}
		settings := set.Settings()
		s := Source{Name: filepath.Base(name), ID: set.ID(), Problems: settings.Problems, Pairs: set.Pairs()}
		if len(settings.Files) == 0 {
			s.Generator = &settings.Generator
		}
		sources = append(sources, s)
	}
	return sources
}

// read fills pairs with block b. Edition 0 is what is stored. Each later
// edition of a renewable set is generated, from as many new problems.
func (c *corpus) read(thread int, b block, edition int, pairs *dataset.Batch) error {
	r, set := c.readers[thread][b.set], c.sets[b.set]
	if edition == 0 || r.fresh == nil {
		return r.stored.Read(b.index, pairs)
	}
	pairs.Reset()
	problems := set.Settings().Problems
	lo, hi := share(problems, b.index, set.Batches())
	for p := lo; p < hi; p++ {
		if err := r.fresh.Append(pairs, edition*problems+p); err != nil {
			return fmt.Errorf("%s: %w", set.dir, err)
		}
	}
	return nil
}

// scan reads blocks on all threads and passes their pairs to visit, in order.
// After each block it stops if full says so. It returns the number visited.
// An example's slices are valid only during the call.
func (c *corpus) scan(ctx context.Context, blocks []block, edition int, visit func(problem int64, e *example), full func() bool) (int, error) {
	var e example
	for first := 0; first < len(blocks); first += len(c.slots) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		turn := blocks[first:min(first+len(c.slots), len(blocks))]
		var group errgroup.Group
		for thread := range c.readers {
			group.Go(func() (err error) {
				for i := thread; i < len(turn) && err == nil; i += len(c.readers) {
					err = c.read(thread, turn[i], edition, &c.slots[i])
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return 0, err
		}
		for i, b := range turn {
			pairs := &c.slots[i]
			for j, problem := range pairs.Problem {
				e = example{
					image: pairs.Image.At(j), direction: pairs.Direction.At(j), multipliers: pairs.Multipliers.At(j),
					slope: pairs.Slope[j], dim: pairs.Dim[j], active: pairs.Active[j],
					optimal: pairs.Optimal[j], symmetric: c.sets[b.set].symmetric,
				}
				visit(problem, &e)
			}
			if full() {
				return first + i + 1, nil
			}
		}
	}
	return len(blocks), nil
}
