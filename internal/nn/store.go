package nn

import (
	"slices"

	"github.com/surfmove/surfmove/pkg/dataset"
)

// chunkBytes is the size of a store's allocations.
const chunkBytes = 1 << 20

// exampleOverhead is about what an example takes beside its values. It decides where windows end,
// which checkpoints record, so it must not change.
const exampleOverhead = 176

// A store holds copies of examples, column by column, and reuses its memory after reset.
type store struct {
	marks []Marks
	bytes int64
	// Pairs gather in open, and move to a chunk of just their size once it holds chunkBytes.
	chunks    []dataset.Batch
	open      dataset.Batch
	openBytes int64
}

// bytes is what e takes in a store and in a shuffled list.
func (e *Example) bytes() int64 { return int64(e.ListBytes()) + exampleOverhead }

func (s *store) len() int { return len(s.marks) }

func (s *store) reset() {
	s.marks, s.chunks, s.bytes, s.openBytes = s.marks[:0], s.chunks[:0], 0, 0
	s.open.Reset()
}

func (s *store) add(e *Example) {
	s.open.Append(&e.Pair)
	bytes := e.bytes()
	s.marks, s.bytes, s.openBytes = append(s.marks, e.Marks), s.bytes+bytes, s.openBytes+bytes
	if s.openBytes >= chunkBytes {
		s.chunks = slices.Grow(s.chunks, 1)[:len(s.chunks)+1]
		s.chunks[len(s.chunks)-1].Set(&s.open)
		s.open.Reset()
		s.openBytes = 0
	}
}

// examples lists them in dst's memory, in the order of their adding. They hold until the store changes.
func (s *store) examples(dst []Example) []Example {
	dst = slices.Grow(dst[:0], s.len())[:s.len()]
	at := 0
	list := func(pairs *dataset.Batch) {
		for i := range pairs.Len() {
			pairs.Get(i, &dst[at].Pair)
			dst[at].Marks = s.marks[at]
			at++
		}
	}
	for i := range s.chunks {
		list(&s.chunks[i])
	}
	list(&s.open)
	return dst
}
