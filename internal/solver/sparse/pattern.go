package sparse

import (
	"math"
	"math/bits"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// side holds the rows or the columns of a square.
type side struct {
	names    []int    // in the whole matrix
	counts   []int    // of each line's live entries
	waiting  []int    // the lines that have had no pivot
	live     []uint64 // the same as bits
	patterns []uint64
	crossing []uint64 // the lines that the pivot changes
}

func (s *side) reset() {
	size := len(s.names)
	words := (size + 63) / 64
	s.counts, s.waiting = vec.Zeros(s.counts, size), vec.Resize(s.waiting, size)
	s.live, s.crossing, s.patterns = vec.Zeros(s.live, words), vec.Zeros(s.crossing, words), vec.Zeros(s.patterns, size*words)
	for i := range size {
		s.waiting[i] = i
		setBit(s.live, i)
	}
}

func (s *side) pattern(line int) []uint64 { return s.patterns[line*len(s.live):][:len(s.live)] }

// merge adds the pivot's pattern to that of a line, and returns by how much its count has grown.
func (s *side) merge(line int, other *side) int {
	pattern, count := s.pattern(line), 0
	crossing, live := other.crossing[:len(pattern)], other.live[:len(pattern)]
	for w, word := range pattern {
		word |= crossing[w]
		pattern[w], count = word, count+bits.OnesCount64(word&live[w])
	}
	s.counts[line], count = count, count-s.counts[line]
	return count
}

// shortest returns the waiting line with the least count.
func (s *side) shortest() int {
	least := int64(math.MaxInt64) // the count and then the line, so that no branch is needed
	for _, line := range s.waiting {
		least = min(least, int64(s.counts[line])<<32|int64(line))
	}
	return int(least & math.MaxUint32)
}

func (s *side) finish(line int) {
	s.live[line/64] &^= 1 << (line % 64)
	last := len(s.waiting) - 1
	s.waiting[slices.Index(s.waiting, line)] = s.waiting[last]
	s.waiting = s.waiting[:last]
}

func setBit(words []uint64, i int) { words[uint(i)/64] |= 1 << (uint(i) % 64) }

// appendBits appends the positions where pattern has a bit, and mask has one after flip is applied to it.
func appendBits(dst []int, pattern, mask []uint64, flip uint64) []int {
	for w, word := range pattern {
		for word &= mask[w] ^ flip; word != 0; word &= word - 1 {
			dst = append(dst, 64*w+bits.TrailingZeros64(word))
		}
	}
	return dst
}
