package alfamove

import (
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// A jump passes over a unit row this close to the span of better ones: their vertex would be far off.
	jumpIndependence = 1e-7
	// It raises a multiplier to between these shares of their mean, from the worst row to the best. So no
	// dual step is empty, and the rows that the guess is least sure of leave first.
	leastMultiplier, sureMultiplier = 1e-3, 0.1
	// To drop a row and add another costs about as much as to factor exchangeCost rows from nothing.
	exchangeCost = 3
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
// depend on better ones, stops at Dim, and goes to their vertex. A poor guess costs steps, and nothing else.
func (t *Tracker) Jump(sides []int, scores []float32) error {
	j := &t.jump
	j.pending, j.keys, j.sides = false, j.keys[:0], append(j.sides[:0], sides...)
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

// falling maps scores to integers in the opposite order.
func falling(score float32) uint32 {
	bits := math.Float32bits(score + 0)
	if bits>>31 == 1 {
		return bits
	}
	return math.MaxInt32 - bits
}

// jump is a guess of the binding rows.
type jump struct {
	pending     bool
	sides       []int
	keys, spare []uint64 // a score, and then a place in sides

	rows  []int // of the polytope, the best first
	ranks []int // for each row of the polytope: 1 + its place in rows, or 0
}

// take makes the guessed rows binding, with positive multipliers.
func (j *jump) take(m *moving, c *cone) {
	p, n := &m.polytope, m.polytope.Dim()
	j.rank(m)
	// The factors of the best n are kept where that pays. Until one proves dependent, their order is no matter.
	j.turnRound(m, c)
	j.keepBest(c, n)
	held := c.binding.Len()
	c.binding.Noise, c.binding.Lasting = jumpIndependence, held > 0
	for place := 0; place < len(j.rows) && c.binding.Len() < n; place++ {
		i := j.rows[place]
		if slices.Contains(c.binding.IDs[:held], i) || c.add(i, p.Row(i)) {
			continue
		}
		if slices.ContainsFunc(c.binding.IDs[:held], func(other int) bool { return j.ranks[other] > place }) {
			j.keepBest(c, place)
			held, place = c.binding.Len(), -1
		}
	}
	c.binding.Noise, c.binding.Lasting = 0, true

	c.express(c.lambda, p.C, m.unit)
	mean := 0.0
	for _, weight := range c.lambda {
		mean += max(weight, 0) / float64(n)
	}
	if !(mean > 0) {
		mean = 1
	}
	for at, weight := range c.lambda {
		sure := max(0, 1-float64(j.ranks[c.binding.IDs[at]])/float64(n))
		if floor := mean * (leastMultiplier + float64(sureMultiplier*sure)); !(weight > floor) {
			c.lambda[at] = floor
		}
	}
}

// turnRound exchanges a binding row for its constraint's other side where that ranks higher, which costs no factoring.
func (j *jump) turnRound(m *moving, c *cone) {
	for at, i := range c.binding.IDs {
		other := m.rowOf[m.number(m.sides[i])^1]
		if other >= 0 && j.ranks[other] > 0 && (j.ranks[i] == 0 || j.ranks[other] < j.ranks[i]) {
			c.binding.Negate(at, other)
		}
	}
}

// sort orders the keys' two high bytes by counting, since no processor can predict the branches of a
// comparison sort. That leaves few keys to compare.
func (j *jump) sort() {
	const low, high = 48, 56
	var lows, highs [256]int32
	keys, spare := j.keys, vec.Resize(j.spare, len(j.keys))
	for _, key := range keys {
		lows[byte(key>>low)]++
		highs[key>>high]++
	}
	var nextLow, nextHigh int32
	for value := range lows {
		lows[value], nextLow = nextLow, nextLow+lows[value]
		highs[value], nextHigh = nextHigh, nextHigh+highs[value]
	}
	for _, key := range keys {
		spare[lows[byte(key>>low)]] = key
		lows[byte(key>>low)]++
	}
	for _, key := range spare {
		keys[highs[key>>high]] = key
		highs[key>>high]++
	}
	for at := 1; at < len(keys); at++ {
		if keys[at] > keys[at-1] {
			continue
		}
		first, group := at-1, keys[at]>>low
		for first > 0 && keys[first-1]>>low == group {
			first--
		}
		for at < len(keys) && keys[at]>>low == group {
			at++
		}
		slices.Sort(keys[first:at])
	}
	j.spare = spare
}

func (j *jump) rank(m *moving) {
	j.sort()
	j.rows, j.ranks = j.rows[:0], vec.Zeros(j.ranks, m.polytope.Rows())
	for _, key := range j.keys {
		if i := m.usableRow(j.sides[uint32(key)]); i >= 0 && j.ranks[i] == 0 {
			j.rows = append(j.rows, i)
			j.ranks[i] = len(j.rows)
		}
	}
}

// keepBest leaves no row binding but some of the best count.
func (j *jump) keepBest(c *cone, count int) {
	unwanted := func(i int) bool { return j.ranks[i] == 0 || j.ranks[i] > count }
	// Cutting the list off at some place costs the wanted rows after it, and saves the drops there.
	cut, least, cost, kept, wanted := 0, 0, 0, 0, 0
	for at, i := range c.binding.IDs {
		if unwanted(i) {
			cost += exchangeCost - 1
		} else {
			cost, wanted = cost-1, wanted+1
		}
		if cost <= least {
			cut, least, kept = at+1, cost, wanted
		}
	}
	if 2*kept < count {
		cut = 0 // beside old factors, each new row is orthogonalised twice
	}
	c.binding.Truncate(cut)
	c.lambda = c.lambda[:cut]
	for at := cut - 1; at >= 0; at-- {
		if unwanted(c.binding.IDs[at]) {
			c.drop(at)
		}
	}
}
