package nn

import (
	"context"
	"errors"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/surfmove/surfmove/pkg/dataset"
)

// blocksPerThread is how many blocks each thread reads between two hand-overs.
const blocksPerThread = 4

// A corpus is the training datasets as one list of blocks of about a megabyte.
type corpus struct {
	sets   []*source
	blocks []block
	pairs  int64
	// readers[t][s] is thread t's way into set s.
	readers [][]reader
	slots   []dataset.Batch
}

// A block is a record batch of a set.
type block struct{ set, index int }

type reader struct {
	stored *dataset.Reader
	fresh  *dataset.Sampler
}

func openCorpus(o *Options) (*corpus, error) {
	sets, err := openSources(o)
	if err != nil {
		return nil, err
	}
	c := &corpus{sets: sets, slots: make([]dataset.Batch, o.Threads*blocksPerThread), readers: make([][]reader, o.Threads)}
	for s, set := range sets {
		c.pairs += set.Pairs()
		for i := range set.Batches() {
			c.blocks = append(c.blocks, block{s, i})
		}
	}
	renewed := map[*source]bool{}
	var repeated []string
	for i := 0; o.Fresh && i < len(sets); i++ {
		renewed[sets[i]], err = sets[i].renew(o)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", sets[i].dir, err)
		}
		if !renewed[sets[i]] {
			repeated = append(repeated, sets[i].whyRepeated())
		}
	}
	if len(repeated) == len(sets) {
		return nil, errors.New("no fresh problems can be made: " + repeated[0])
	}
	for _, why := range repeated {
		o.Warn("a dataset is repeated in every epoch: " + why)
	}
	for t := range c.readers {
		for _, set := range c.sets {
			r := reader{stored: set.NewReader()}
			if renewed[set] {
				r.fresh, err = dataset.NewSampler(set.settings)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: cannot make fresh problems like its own: %w", set.dir, err)
			}
			c.readers[t] = append(c.readers[t], r)
		}
	}
	return c, nil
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

// read fills pairs with block b. Generation 0 is what is stored. Each later
// generation of a renewable set is generated, from as many new problems.
func (c *corpus) read(thread int, b block, generation int, pairs *dataset.Batch) error {
	r, set := c.readers[thread][b.set], c.sets[b.set]
	if generation == 0 || r.fresh == nil {
		return r.stored.Read(b.index, pairs)
	}
	pairs.Reset()
	problems := set.Settings().Problems
	lo, hi := partition(problems, b.index, set.Batches())
	for p := lo; p < hi; p++ {
		if err := r.fresh.Append(pairs, generation*problems+p); err != nil {
			return fmt.Errorf("%s: %w", set.dir, err)
		}
	}
	return nil
}

// scan reads blocks on all threads and passes the pairs that their set selects to visit, in order.
// After each block it stops if full says so. It returns the number visited.
// An example's slices are valid only during the call.
func (c *corpus) scan(ctx context.Context, blocks []block, generation int, visit func(set *source, e *Example), full func() bool) (int, error) {
	var e Example
	var ordered []float32
	for first := 0; first < len(blocks); first += len(c.slots) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		chunk := blocks[first:min(first+len(c.slots), len(blocks))]
		var group errgroup.Group
		for thread := range c.readers {
			group.Go(func() (err error) {
				for i := thread; i < len(chunk) && err == nil; i += len(c.readers) {
					err = c.read(thread, chunk[i], generation, &c.slots[i])
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return 0, err
		}
		for i, b := range chunk {
			pairs, set := &c.slots[i], c.sets[b.set]
			for j := range pairs.Len() {
				pairs.Get(j, &e.Pair)
				// What no learner reads takes no room in the buffer.
				e.Point = nil
				if set.settings.Matrix == nil {
					e.RowIDs = nil
				}
				if set.order != nil {
					ordered = ordered[:0]
					for _, place := range set.order {
						ordered = append(ordered, e.Image[place])
					}
					e.Image = ordered
				}
				e.Marks = Marks{Symmetric: set.symmetric}
				if set.selects(&e) {
					visit(set, &e)
				}
			}
			if full() {
				return first + i + 1, nil
			}
		}
	}
	return len(blocks), nil
}
