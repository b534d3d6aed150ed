package problems

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"math"
	"slices"
	"sort"

	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/pkg/lp"
)

// bitsOf gives both zeros the same bits.
func bitsOf(v float64) uint64 {
	if v == 0 {
		return 0
	}
	return math.Float64bits(v)
}

func hashAt(place uint64, v float64) uint64 { return seed.Mix(seed.Mix(place) ^ bitsOf(v)) }

func hashOf(n lp.Number, v float64) uint64 {
	if n.Kind == lp.BothSides {
		return hashOf(pairOf(n).lower, v) + hashOf(pairOf(n).upper, v)
	}
	return hashAt(uint64(n.Index)<<3|uint64(n.Kind), v)
}

// Fingerprint is a hash of a problem's sense and numbers, without its names and its start. It is a sum over
// the numbers, so an instance has the same one in any table, on any base, and as a file. Models store it.
func Fingerprint(p *lp.Problem) uint64 {
	const offsetPlace, sensePlace = 6, 7 // after the kinds of numbers
	sum := hashAt(offsetPlace, p.Offset)
	if p.Maximize {
		sum += hashAt(sensePlace, 1)
	}
	for j, c := range p.Columns {
		sum += hashOf(lp.Number{Kind: lp.Cost, Index: j}, c.Cost) +
			hashOf(lp.Number{Kind: lp.LowerBound, Index: j}, c.Lower) + hashOf(lp.Number{Kind: lp.UpperBound, Index: j}, c.Upper)
	}
	for i, r := range p.Rows {
		sum += hashOf(lp.Number{Kind: lp.LowerSide, Index: i}, r.Lower) + hashOf(lp.Number{Kind: lp.UpperSide, Index: i}, r.Upper)
		for _, t := range r.Terms {
			if t.Value != 0 {
				sum += hashAt(uint64(i+1)<<32|uint64(t.Column), t.Value)
			}
		}
	}
	return sum
}

// EachFingerprint calls use with the [Fingerprint] of each instance in turn.
func (s *Instances) EachFingerprint(use func(i int, fingerprint uint64)) (err error) {
	fixed := Fingerprint(s.Base)
	for _, n := range s.Numbers {
		for _, part := range parts(n) {
			fixed -= hashOf(part, s.Base.Number(part))
		}
	}
	var values []float64
	for i := range s.count {
		values, err = s.Values(values, i)
		if err != nil {
			return err
		}
		sum := fixed
		for j, n := range s.Numbers {
			sum += hashOf(n, values[j])
		}
		use(i, sum)
	}
	return nil
}

const (
	// SketchSize is the most instances that a [Sketch] knows.
	SketchSize = 1 << 16
	// With sketchBytes, one foreign instance in four billion is taken for a known one.
	sketchBytes = 6
)

// Sketch remembers instances by their fingerprints, in order. Of more than SketchSize it keeps the smallest,
// which are a random sample.
// It is a string of bytes, so that a struct which holds one can be compared.
type Sketch string

// MarshalText writes the sketch in base 64.
func (s Sketch) MarshalText() ([]byte, error) {
	return base64.StdEncoding.AppendEncode(nil, []byte(s)), nil
}

// UnmarshalText reads what MarshalText wrote.
func (s *Sketch) UnmarshalText(text []byte) error {
	decoded, err := base64.StdEncoding.AppendDecode(nil, text)
	*s = Sketch(decoded)
	return err
}

// Sketch returns the sketch of the instances.
func (s *Instances) Sketch() (Sketch, error) {
	var kept []uint64
	thin := func() {
		slices.Sort(kept)
		kept = slices.Compact(kept)
		kept = kept[:min(len(kept), SketchSize)]
	}
	err := s.EachFingerprint(func(_ int, fingerprint uint64) {
		kept = append(kept, fingerprint)
		if len(kept) == 2*SketchSize {
			thin()
		}
	})
	thin()
	var sketch []byte
	for _, fingerprint := range kept {
		sketch = append(sketch, entryOf(fingerprint)...)
	}
	return Sketch(sketch), err
}

func entryOf(fingerprint uint64) Sketch {
	return Sketch(binary.BigEndian.AppendUint64(make([]byte, 0, 8), fingerprint)[:sketchBytes])
}

// Len returns the number of instances that s knows.
func (s Sketch) Len() int { return len(s) / sketchBytes }

func (s Sketch) entry(i int) Sketch { return s[i*sketchBytes:][:sketchBytes] }

func (s Sketch) holds(entry Sketch) bool {
	_, found := sort.Find(s.Len(), func(i int) int { return cmp.Compare(entry, s.entry(i)) })
	return found
}

// Has reports whether s knows the problem with this fingerprint.
func (s Sketch) Has(fingerprint uint64) bool { return s.holds(entryOf(fingerprint)) }

// Shared counts the instances that both know.
func (s Sketch) Shared(other Sketch) (count int) {
	for i := range s.Len() {
		if other.holds(s.entry(i)) {
			count++
		}
	}
	return count
}
