package nn

import (
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// chunkFloats is the size of a store's allocations.
const chunkFloats = 1 << 20

// exampleOverhead is about what an example takes beside its values. It decides where windows end,
// which checkpoints record, so it must not change.
const exampleOverhead = 176

// A store holds copies of examples, and reuses its memory after reset.
type store struct {
	examples []Example
	bytes    int64
	chunks   [][]float32
	next     int       // the first chunk not begun
	free     []float32 // the rest of the last one begun
}

func (e *Example) floats() int { return len(e.Image) + len(e.Direction) + len(e.Multipliers) }

// bytes is what e takes in a store and in a shuffled list.
func (e *Example) bytes() int64 {
	return int64(e.floats())*kernel.FloatBytes + exampleOverhead
}

func (s *store) reset() { s.examples, s.bytes, s.next, s.free = s.examples[:0], 0, 0, nil }

func (s *store) add(e *Example) {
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
	kept.Image, kept.Direction, kept.Multipliers = s.keep(e.Image), s.keep(e.Direction), s.keep(e.Multipliers)
	s.examples = append(s.examples, kept)
	s.bytes += e.bytes()
}

func (s *store) keep(values []float32) []float32 {
	n := copy(s.free, values)
	kept := s.free[:n:n]
	s.free = s.free[n:]
	return kept
}
