package dataset

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/dataset/internal/shard"
)

const (
	// chunksAhead for each thread may wait for their turn, which evens out slow chunks and a slow disk.
	chunksAhead = 4
	// bytesAhead is what one chunk may hold while it waits. With chunksAhead it bounds the memory.
	bytesAhead = 16 << 20
)

// writeFile is replaced in tests, to fill the disk.
var writeFile = atomicfile.Replace

// chunk is a run of problems on its way from a worker to its shard's writer.
type chunk struct {
	first, count int
	messages     chan message
	// counts is final once messages is closed.
	counts Counts
}

// message is an encoded record batch.
type message struct {
	bytes []byte
	pairs int
	crc   uint32
}

// pipeline shares each shard among all workers, so that a dataset of one shard uses every core.
// Each open shard has a writer, which takes the chunks in order.
type pipeline struct {
	*run
	work chan *chunk
	// chunks and writers hold a token for each one that is under way.
	chunks, writers chan struct{}
	spare           chan []byte
	header          []byte
}

func (r *run) write(ctx context.Context, shards []int) error {
	e, err := newEncoder(r.source)
	if err != nil {
		return err
	}
	threads := parallel.Threads(r.Threads)
	window := chunksAhead * threads
	p := &pipeline{
		run: r, header: e.header, work: make(chan *chunk, window), spare: make(chan []byte, window*bytesAhead/batchBytes),
		chunks: make(chan struct{}, window), writers: make(chan struct{}, threads+1),
	}
	group, ctx := errgroup.WithContext(ctx)
	for range threads {
		group.Go(func() error { return p.walkChunks(ctx) })
	}
	group.Go(func() error {
		defer close(p.work)
		for _, i := range shards {
			if err := send(ctx, p.writers, struct{}{}); err != nil {
				return err
			}
			ordered := make(chan *chunk, window)
			group.Go(func() error { return p.writeShard(ctx, i, ordered) })
			if err := p.dispatch(ctx, i, ordered); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

// dispatch cuts a shard into chunks. Only the token can make it wait: the queues have room for them all.
func (p *pipeline) dispatch(ctx context.Context, i int, ordered chan<- *chunk) error {
	first, count := p.span(i)
	capacity := max(bytesAhead/max(batchBytes, 4*p.Field.ImageLen()), 1)
	for end := first + count; first < end; first += p.chunk {
		if err := send(ctx, p.chunks, struct{}{}); err != nil {
			return err
		}
		c := &chunk{first: first, count: min(p.chunk, end-first), messages: make(chan message, capacity)}
		ordered <- c
		p.work <- c
	}
	close(ordered)
	return nil
}

func (p *pipeline) walkChunks(ctx context.Context) error {
	sampler := p.newSampler()
	e, err := newEncoder(p.source)
	if err != nil {
		return err
	}
	var b Batch
	for c := range p.work {
		flush := func() error { return p.flush(ctx, e, &b, c) }
		if err := sampler.rehearse(ctx, c.first, c.count); err != nil {
			return err
		}
		for problem := c.first; problem < c.first+c.count; problem++ {
			finished, err := sampler.walk(ctx, &b, problem, flush)
			switch {
			case errors.Is(err, ErrSkipped):
				if p.Instances.Of(int64(problem)) == int64(problem) { // once, and not at each turn
					c.counts.SkippedInstances++
				}
			case err != nil:
				return err
			case !finished:
				c.counts.Unfinished++
			}
		}
		if err := flush(); err != nil {
			return err
		}
		close(c.messages)
	}
	return nil
}

// flush hands b's pairs to the chunk's writer, and empties b.
func (p *pipeline) flush(ctx context.Context, e *encoder, b *Batch, c *chunk) error {
	if b.Len() == 0 {
		return nil
	}
	defer b.Reset()
	c.counts.Pairs += int64(b.Len())
	for _, k := range b.Active {
		c.counts.addActive(int(k), 1)
	}
	var buf []byte
	select {
	case buf = <-p.spare:
	default:
	}
	buf, err := e.encode(buf, b)
	if err != nil {
		return err
	}
	return send(ctx, c.messages, message{buf, b.Len(), shard.Sum(buf)})
}

func (p *pipeline) writeShard(ctx context.Context, i int, ordered <-chan *chunk) error {
	defer func() { <-p.writers }()
	about := contents{Format: p.shardFormat(), Settings: json.RawMessage(p.identity)}
	about.First, about.Problems = p.span(i)
	filled := false
	err := writeFile(filepath.Join(p.dir, shardName(i)), func(file io.Writer) error {
		w, err := shard.NewWriter[contents](file, p.header)
		if err != nil {
			return err
		}
		err = receive(ctx, ordered, func(c *chunk) error {
			if err := receive(ctx, c.messages, func(m message) error { return p.append(w, m) }); err != nil {
				return err
			}
			about.add(c.counts)
			<-p.chunks
			p.advance(c.count)
			return nil
		})
		if err != nil {
			return err
		}
		if err := p.checkStillOurs(); err != nil {
			return err
		}
		filled = true
		return w.Finish(about)
	})
	if ctx.Err() != nil && err != nil {
		return ctx.Err()
	}
	// Another process may have completed the dataset, and tidied this temporary file away.
	if filled && errors.Is(err, fs.ErrNotExist) {
		if f, openErr := p.open(i); openErr == nil {
			return f.Close()
		}
	}
	return err
}

func (p *pipeline) append(w *shard.Writer[contents], m message) error {
	err := w.Append(m.bytes, m.pairs, m.crc)
	select {
	case p.spare <- m.bytes:
	default:
	}
	return err
}

func send[T any](ctx context.Context, to chan<- T, v T) error {
	select {
	case to <- v:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// receive calls use with each value until the channel is closed. A sender that fails never closes
// it, so that half a shard cannot pass for a whole one.
func receive[T any](ctx context.Context, from <-chan T, use func(T) error) error {
	for {
		select {
		case v, ok := <-from:
			if !ok {
				return nil
			}
			if err := use(v); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
