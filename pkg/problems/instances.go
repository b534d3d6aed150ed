package problems

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// MaxInstances is the most instances in a table.
const MaxInstances = 100_000_000

// Instances are one LP with many values for some of its numbers. They are a [Set], whose memory does not
// grow with their count. Do not change the fields.
type Instances struct {
	Base *lp.Problem
	// Numbers are those that vary.
	Numbers []lp.Number
	// Shares and Seed are those of [Vary]. A table has neither.
	Shares Shares
	Seed   uint64
	// Warnings tell what was passed over in a table's file.
	Warnings []string

	// The instances are count rows of source, from first on.
	source       source
	first, count int
	name, digest string
	// pairs are the pairs of limits that Numbers touch, by their upper ones.
	pairs []limitPair
}

// source gives the values of rows of one width, from the first on, until dst is full. It is safe for concurrent use.
type source interface {
	read(dst []float64, width, first int) error
	close() error
}

// limitPair is the two bounds of a column, or the two sides of a row.
type limitPair struct {
	lower, upper lp.Number
	// equality is set where the two are equal in the base and in every instance.
	equality bool
}

func (l limitPair) meetsIn(p *lp.Problem) bool { return p.Number(l.lower) == p.Number(l.upper) }

func pairOf(n lp.Number) limitPair {
	if n.Kind.OfRow() {
		return limitPair{lower: lp.Number{Kind: lp.LowerSide, Index: n.Index}, upper: lp.Number{Kind: lp.UpperSide, Index: n.Index}}
	}
	return limitPair{lower: lp.Number{Kind: lp.LowerBound, Index: n.Index}, upper: lp.Number{Kind: lp.UpperBound, Index: n.Index}}
}

// parts returns the numbers that n sets.
func parts(n lp.Number) []lp.Number {
	if n.Kind == lp.BothSides {
		return []lp.Number{pairOf(n).lower, pairOf(n).upper}
	}
	return []lp.Number{n}
}

func newInstances(base *lp.Problem, numbers []lp.Number) (*Instances, error) {
	if err := base.Validate(); err != nil {
		return nil, err
	}
	if len(numbers) == 0 {
		return nil, errors.New("no number varies")
	}
	s := &Instances{Base: base, Numbers: slices.Clone(numbers)}
	set, paired := map[lp.Number]bool{}, map[limitPair]bool{}
	for _, n := range numbers {
		if !base.HasNumber(n) {
			return nil, fmt.Errorf("the problem has no %v with the index %d", n.Kind, n.Index)
		}
		for _, part := range parts(n) {
			if set[part] {
				return nil, fmt.Errorf("%s is given twice", base.NumberName(part))
			}
			set[part] = true
		}
		if pair := pairOf(n); n.Kind != lp.Cost && !paired[pair] {
			paired[pair], pair.equality = true, pair.meetsIn(base)
			s.pairs = append(s.pairs, pair)
		}
	}
	return s, nil
}

// Len implements [Set].
func (s *Instances) Len() int { return s.count }

// Name implements [Set].
func (s *Instances) Name(i int) string { return fmt.Sprint("instance ", s.first+i) }

// Source is the table's path, or "" if there is no file.
func (s *Instances) Source() string { return s.name }

// Digest identifies the base's numbers, which of them vary, and a table's values or the arguments of
// [Vary] but its count. The same table has the same digest as CSV and as Arrow.
func (s *Instances) Digest() string { return s.digest }

func digestOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:16])
}

// Values returns the values of Numbers in instance i, in dst if that has room.
func (s *Instances) Values(dst []float64, i int) ([]float64, error) {
	if err := checkIndex(i, s.count); err != nil {
		return nil, err
	}
	return s.valuesOf(dst, i, i+1)
}

// valuesOf is Values for the instances from one index up to another.
func (s *Instances) valuesOf(dst []float64, from, to int) ([]float64, error) {
	count := (to - from) * len(s.Numbers)
	dst = slices.Grow(dst[:0], count)[:count]
	return dst, s.source.read(dst, len(s.Numbers), s.first+from)
}

// Problem implements [Set].
func (s *Instances) Problem(i int) (*lp.Problem, error) {
	values, err := s.Values(nil, i)
	if err != nil {
		return nil, err
	}
	p := s.Base.Clone()
	p.SetNumbers(s.Numbers, values)
	return p, nil
}

// walkable returns instance i in the dimension that all instances share. Two limits that meet in it, but
// are no equality of the whole set, would take a dimension away. So the upper one becomes a row at the end.
func (s *Instances) walkable(i int) (*lp.Problem, error) {
	p, err := s.Problem(i)
	if err != nil {
		return nil, err
	}
	for _, pair := range s.pairs {
		if pair.equality || !pair.meetsIn(p) {
			continue
		}
		row := lp.Row{Name: p.NumberName(pair.upper), Lower: math.Inf(-1), Upper: p.Number(pair.upper), Terms: []lp.Term{{Column: pair.upper.Index, Value: 1}}}
		if pair.upper.Kind.OfRow() {
			row.Terms = p.Rows[pair.upper.Index].Terms
		}
		p.SetNumbers([]lp.Number{pair.upper}, []float64{math.Inf(1)})
		p.Rows = append(p.Rows, row)
	}
	return p, nil
}

// Shape returns the base with no equality but those of the whole set. A tracker that is made from it
// has the dimension that [Prepare] gives.
func (s *Instances) Shape() *lp.Problem {
	p := s.Base.Clone()
	for _, pair := range s.pairs {
		if !pair.equality && pair.meetsIn(p) {
			p.SetNumbers([]lp.Number{pair.upper}, []float64{math.Inf(1)})
		}
	}
	return p
}

// Slice returns the instances from one index up to another, which keep their names. It panics unless
// 0 ≤ from ≤ to ≤ Len. The result lasts until s is closed.
func (s *Instances) Slice(from, to int) *Instances {
	if from < 0 || to < from || to > s.count {
		panic(fmt.Sprintf("problems: instances %d to %d of %d", from, to, s.count))
	}
	part := *s
	part.first, part.count, part.digest = s.first+from, to-from, digestOf(fmt.Sprint(s.digest, from, to))
	return &part
}

// Close frees the temporary file that a large table is kept in.
func (s *Instances) Close() error { return s.source.close() }
