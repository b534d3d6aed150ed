package alfamove

import (
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A Jumper is a Policy that guesses the binding sides of one LP from its numbers. A Tracker jumps by
// its scores at each update whose numbers have changed, and then takes exact steps only.
type Jumper interface {
	// NewScorer returns a list of sides, numbered as in [Tracker.Sides], and a function that scores them
	// for an instance of p. It fails if it knows another LP. With a nil function, it is a Policy like others.
	NewScorer(p *lp.Problem) (sides []int, score func(instance *lp.Problem) []float32, err error)
}

// Sides returns how many numbers for sides there are. With n columns, the upper bound of column j
// is side 2j, and the upper side of row i is 2(n+i). The lower one follows each. No change to the
// problem alters these numbers.
func (t *Tracker) Sides() int { return 2 * t.problem.constraints() }

func (m *moving) number(s side) int {
	place := s.Constraint - len(m.Rows)
	if place < 0 {
		place += m.constraints()
	}
	if s.Sign < 0 {
		return 2*place + 1
	}
	return 2 * place
}

// Binding appends, in rising order, the numbers of the sides that have a multiplier in the last
// update's optimum: Dim of them, or fewer where it has ties. Removed equalities are not among them.
// It appends nothing if that update found no optimum.
func (t *Tracker) Binding(dst []int) []int {
	m, a := &t.problem, &t.answer
	if a.Status != Optimal {
		return dst
	}
	sense := certify.Sense(m.Problem)
	collect := func(first int, multipliers []float64) {
		for i, y := range multipliers {
			if y != 0 && !m.eliminated[first+i] {
				dst = append(dst, m.number(side{Constraint: first + i, Sign: sense * y}))
			}
		}
	}
	collect(len(m.Rows), a.ReducedCosts)
	collect(0, a.Duals)
	return dst
}

// Jump makes the next update start from a guess of the sides that bind its optimum. The update takes
// them by falling score, or with nil scores in the order given. It passes over those that are absent or
// depend on better ones, stops at Dim, and goes to their vertex. Log-odds serve best as scores.
// A poor guess costs steps, and nothing else.
func (t *Tracker) Jump(sides []int, scores []float32) error {
	j := &t.jump
	j.pending, j.keys, j.sides = false, j.keys[:0], append(j.sides[:0], sides...)
	j.scored = scores != nil
	if scores != nil && len(scores) != len(sides) {
		return fmt.Errorf("got %s for %s", english.Plural(len(scores), "score", ""), english.Plural(len(sides), "side", ""))
	}
	count := t.Sides()
	for at, number := range sides {
		var score float32
		if scores != nil {
			score = scores[at]
		}
		switch {
		case number < 0 || number >= count:
			return fmt.Errorf("there is no side %d among %d", number, count)
		case math.IsNaN(float64(score)):
			return fmt.Errorf("the score of side %d is not a number", number)
		}
		j.keys = append(j.keys, uint64(falling(score))<<32|uint64(at))
	}
	j.pending = true
	return nil
}

// useJumper takes the policy for a Jumper, if it is one.
func (t *Tracker) useJumper() (err error) {
	if jumper, ok := t.options.Policy.(Jumper); ok {
		t.scored, t.score, err = jumper.NewScorer(t.Problem())
	}
	if t.score != nil {
		t.options = Options{}
	}
	return err
}

// askJumper leaves alone a caller's own jump, and work that a budget has cut short.
func (t *Tracker) askJumper() error {
	if t.score == nil || t.jump.pending || !t.cold && t.problem.changes == (changes{}) {
		return nil
	}
	scores := t.score(t.Problem())
	if slices.ContainsFunc(scores, func(score float32) bool { return math.IsNaN(float64(score)) }) {
		return nil // a network overflows on numbers far from all that it has seen
	}
	return t.Jump(t.scored, scores)
}
