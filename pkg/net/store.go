package net

import (
	"unsafe"

	"github.com/surfmove/surfmove/internal/kernel"
)

// chunkFloats is the size of a store's allocations.
const chunkFloats = 1 << 20

// A store holds copies of examples, and reuses its memory after reset.
type store struct {
	examples []example
	bytes    int64
	chunks   [][]float32
	next     int       // the first chunk not begun
	free     []float32 // the rest of the last one begun
}

func (e *example) floats() int { return len(e.image) + len(e.direction) + len(e.multipliers) }

// bytes is what e takes in a store and in a shuffled list.
func (e *example) bytes() int64 {
	return int64(e.floats())*kernel.FloatBytes + 2*int64(unsafe.Sizeof(*e))
}

func (s *store) reset() { s.examples, s.bytes, s.next, s.free = s.examples[:0], 0, 0, nil }

func (s *store) add(e *example) {
	if n := e.floats(); n > len(s.free) {
		if s.next == len(s.chunks) {
			s.chunks = append(s.chunks, nil)
		}
		if len(s.chunks[s.next]) < n {
			s.chunks[s.next] = make([]float32, max(n, chunkFloats))
		}
		s.free = s.chunks[s.next]
		s.next++
	}
	kept := *e
	kept.image, kept.direction, kept.multipliers = s.keep(e.image), s.keep(e.direction), s.keep(e.multipliers)
	s.examples = append(s.examples, kept)
	s.bytes += e.bytes()
}

func (s *store) keep(values []float32) []float32 {
	n := copy(s.free, values)
	kept := s.free[:n:n]
	s.free = s.free[n:]
	return kept
}
