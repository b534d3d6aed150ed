package alfamove

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A jump passes over a unit row this close to the span of better ones: their vertex would be far off.
	jumpIndependence = 1e-7
	// It asks for up to unsureIndependence of a row whose score differs from the first spare one's by less than
	// sureLead. The larger a basis's determinant, the wider its cone of objectives, and the likelier it is right.
	unsureIndependence, sureLead = 0.1, 8
	// It raises a multiplier to between these shares of their mean, from the worst row to the best. So no
	// dual step is empty, and the rows that the guess is least sure of leave first.
	leastMultiplier, sureMultiplier = 1e-3, 0.1
	// To drop a row and add another costs about as much as to factor exchangeCost rows from nothing.
	exchangeCost = 3
)

// jump is a guess of the binding rows.
type jump struct {
	pending     bool
	sides       []int
	scored      bool     // else the order of sides is all that is known
	keys, spare []uint64 // a score, and then a place in sides; after rank, those of rows

	rows  []int  // of the polytope, the best first
	kept  []bool // for those: keepBest has left it binding
	ranks []int  // for each row of the polytope: 1 + its place in rows, or 0
}

// take makes the guessed rows binding, with positive multipliers.
func (j *jump) take(m *moving, c *cone) {
	p, n := &m.polytope, m.polytope.Dim()
	j.rank(m)
	// The factors of the best n are kept where that pays. Until one proves dependent, their order is no matter.
	j.turnRound(m, c)
	j.keepBest(c, n)
	held := c.binding.Len()
	c.binding.Lasting = held > 0
	for place := 0; place < len(j.rows) && c.binding.Len() < n; place++ {
		i := j.rows[place]
		if j.kept[place] {
			continue
		}
		c.binding.Noise = j.independence(place, n)
		if c.add(i, p.Row(i)) {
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

// independence returns how far the row at this place must be from the span of better ones.
func (j *jump) independence(place, n int) float64 {
	if len(j.rows) <= n || !j.scored {
		return jumpIndependence
	}
	doubt := 1 - float64(math.Abs(float64(scoreOf(j.keys[place])-scoreOf(j.keys[n])))/sureLead)
	if !(doubt > 0) {
		return jumpIndependence
	}
	return max(jumpIndependence, unsureIndependence*doubt)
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
			j.keys[len(j.rows)] = key
			j.rows = append(j.rows, i)
			j.ranks[i] = len(j.rows)
		}
	}
	j.keys = j.keys[:len(j.rows)]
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
	j.kept = vec.Zeros(j.kept, len(j.rows))
	for _, i := range c.binding.IDs {
		j.kept[j.ranks[i]-1] = true
	}
}

// falling maps scores to integers in the opposite order.
func falling(score float32) uint32 { return reversePositive(math.Float32bits(score + 0)) }

func scoreOf(key uint64) float32 { return math.Float32frombits(reversePositive(uint32(key >> 32))) }

// reversePositive is its own inverse.
func reversePositive(bits uint32) uint32 {
	if bits>>31 == 1 {
		return bits
	}
	return math.MaxInt32 - bits
}
