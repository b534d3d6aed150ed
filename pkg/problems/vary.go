package problems

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/pkg/lp"
)

// Shares say how far each kind of number varies. The keys are cost, lower, upper, rhs, lower_side and upper_side.
type Shares map[string]float64

// ParseShares reads text such as "cost=0.2,rhs=0.1".
func ParseShares(text string) (Shares, error) {
	shares := Shares{}
	for part := range strings.SplitSeq(text, ",") {
		word, number, _ := strings.Cut(part, "=")
		word = strings.ToLower(strings.TrimSpace(word))
		share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a kind and a share, such as cost=0.2", part)
		}
		if _, twice := shares[word]; twice {
			return nil, fmt.Errorf("%s is given twice", word)
		}
		shares[word] = share
	}
	return shares, shares.validate()
}

func (s Shares) kinds() []string { return slices.Sorted(maps.Keys(s)) }

func (s Shares) validate() error {
	for _, word := range s.kinds() {
		if kind, ok := kindOf(word); !ok || word != kind.String() {
			return fmt.Errorf("%q cannot vary: choose from cost, lower, upper, rhs, lower_side and upper_side", word)
		}
		if share := s[word]; !(share >= 0) || math.IsInf(share, 0) {
			return fmt.Errorf("the share of %s is %v: it must be finite, and 0 or more", word, share)
		}
	}
	if s["rhs"] > 0 && s["lower_side"]+s["upper_side"] > 0 {
		return fmt.Errorf("%v varies a side twice: give rhs, or else lower_side and upper_side", s)
	}
	return nil
}

// String returns the text that [ParseShares] reads.
func (s Shares) String() string {
	var parts []string
	for _, word := range s.kinds() {
		parts = append(parts, fmt.Sprint(word, "=", s[word]))
	}
	return strings.Join(parts, ",")
}

// variation draws instances.
type variation struct {
	terms  []variedNumber
	seed   uint64
	stream seed.Stream
}

type variedNumber struct {
	base, share float64
	// follows is set for the second side of a range, which takes the factor of the first.
	follows bool
}

func (v *variation) read(dst []float64, width, first int) error {
	for i := range len(dst) / width {
		v.draw(dst[i*width:], first+i)
	}
	return nil
}

func (v *variation) draw(dst []float64, i int) {
	rng, factor := seed.New(v.seed, v.stream, i), 0.0
	for j, t := range v.terms {
		if !t.follows {
			factor = 1 + float64(t.share*(float64(2*float64(rng.Float64()))-1))
		}
		dst[j] = t.base * factor
	}
}

func (*variation) close() error { return nil }

// Vary returns count instances of base, in each of which every number of a kind is multiplied by a factor of
// its own, uniform in 1 ± the kind's share. So zeros and infinities stay. A fixed variable stays too, and only
// rhs moves an equality. rhs gives both sides of a range one factor.
//
// Instance i does not depend on count. Evaluation selects a stream that is disjoint from the other one.
func Vary(base *lp.Problem, shares Shares, seedValue uint64, evaluation bool, count int) (*Instances, error) {
	if err := shares.validate(); err != nil {
		return nil, err
	}
	if count < 1 {
		return nil, fmt.Errorf("%d instances are asked for: give 1 or more", count)
	}
	v := &variation{seed: seedValue, stream: seed.Varied}
	if evaluation {
		v.stream = seed.VariedEvaluation
	}
	var numbers []lp.Number
	for _, word := range shares.kinds() {
		kind, _ := kindOf(word)
		found := variable(base, kind)
		switch {
		case shares[word] == 0:
			continue
		case len(found) == 0:
			return nil, fmt.Errorf("no %s of the problem can vary: each is zero, absent or part of an equality", word)
		}
		for j, n := range found {
			if math.IsInf(base.Number(n)*(1+shares[word]), 0) {
				return nil, fmt.Errorf("%s would overflow", base.NumberName(n))
			}
			v.terms = append(v.terms, variedNumber{base.Number(n), shares[word], j > 0 && found[j-1].Index == n.Index})
		}
		numbers = append(numbers, found...)
	}
	s, err := newInstances(base, numbers)
	if err != nil {
		return nil, err
	}
	s.source, s.count, s.Shares, s.Seed = v, count, maps.Clone(shares), seedValue
	s.digest = digestOf(fmt.Sprintln(Fingerprint(base), base.Start, shares, seedValue, evaluation))
	return s, nil
}

// variable returns the numbers of a kind that a factor changes.
func variable(p *lp.Problem, kind lp.NumberKind) (numbers []lp.Number) {
	count := len(p.Columns)
	if kind.OfRow() {
		count = len(p.Rows)
	}
	for i := range count {
		switch n := (lp.Number{Kind: kind, Index: i}); {
		case kind == lp.BothSides:
			numbers = append(numbers, rightSides(p, i)...)
		case kind == lp.Cost || !pairOf(n).meetsIn(p):
			numbers = append(numbers, n)
		}
	}
	return slices.DeleteFunc(numbers, func(n lp.Number) bool { return p.Number(n) == 0 || math.IsInf(p.Number(n), 0) })
}
