package alfamove

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp"
)

// The problems here have rows that are dependent on paper, or values beyond the range of float64. Their
// data is drawn as whole numbers over a denominator, from which the answer is worked out with no rounding of it.

// paper is a problem with its answer, and the manner in which it is written.
type paper struct {
	*lp.Problem
	want   verdict
	manner string
	// hidden says that the numbers do not show the exact data, so that a proof can only allow for their error.
	hidden bool
}

// move is a transition to a state, with its rate or probability as a numerator.
type move struct{ to, weight int }

// action is a column of a Markov model: what a state earns, and where it leads.
type action struct {
	state, reward int // in hundredths
	moves         []move
}

// markov writes the balance equations and the total of 1, in one of the manners in which people do.
// A prime denominator hides the data, and so do scaled units, which exact forbids.
func markov(rng *rand.Rand, states int, actions []action, denominator float64, exact bool) paper {
	p := &lp.Problem{Maximize: true, Rows: make([]lp.Row, states+1)}
	manner := []string{"typed", "typed", "summed", "pairs", "one-sided", "one left out", "scaled"}[rng.IntN(7)]
	if manner == "scaled" && exact {
		manner = "typed"
	}
	for j, a := range actions {
		p.Columns = append(p.Columns, lp.Column{Cost: float64(a.reward) / 100, Upper: inf})
		whole, summed := 0, 0.0
		for _, m := range a.moves {
			rate := float64(m.weight) / denominator
			p.Rows[m.to].Terms = append(p.Rows[m.to].Terms, lp.Term{Column: j, Value: -rate})
			whole, summed = whole+m.weight, summed+rate
		}
		if manner != "summed" {
			summed = float64(whole) / denominator
		}
		p.Rows[a.state].Terms = append(p.Rows[a.state].Terms, lp.Term{Column: j, Value: summed})
		p.Rows[states].Terms = append(p.Rows[states].Terms, lp.Term{Column: j, Value: 1})
	}
	p.Rows[states].Lower, p.Rows[states].Upper = 1, 1
	switch manner {
	case "pairs":
		for i, row := range p.Rows[:states] {
			p.Rows[i].Lower, p.Rows = -inf, append(p.Rows, lp.Row{Terms: row.Terms, Upper: inf})
		}
	case "one-sided": // the rows add up to zero, so none has slack
		for i := range states {
			p.Rows[i].Upper = inf
		}
	case "one left out":
		i := rng.IntN(states)
		p.Rows = slices.Delete(p.Rows, i, i+1)
	case "scaled":
		scaleByTwos(rng, p, 16)
	}
	hidden := manner == "scaled"
	if math.Mod(denominator, 10) != 0 {
		manner, hidden = manner+", in fractions", true
	}
	return paper{Problem: p, manner: manner, hidden: hidden}
}

func scaleByTwos(rng *rand.Rand, p *lp.Problem, most int) {
	units := make([]float64, len(p.Columns))
	for j := range units {
		units[j] = math.Exp2(between(rng, -most, most))
		c := &p.Columns[j]
		c.Cost, c.Lower, c.Upper = c.Cost*units[j], c.Lower/units[j], c.Upper/units[j]
	}
	for i := range p.Rows {
		row, unit := &p.Rows[i], math.Exp2(between(rng, -most, most))
		row.Lower, row.Upper = row.Lower*unit, row.Upper*unit
		for at, t := range row.Terms {
			row.Terms[at].Value *= unit * units[t.Column]
		}
	}
}

// queue is a birth and death process, whose state i has a probability in proportion to
// λ₀⋯λᵢ₋₁·μᵢ₊₁⋯μₙ₋₁. Where it has several modes, only its exact rates tell how they share the weight.
func queue(rng *rand.Rand, n int) paper {
	arrive, serve, servers, shape := 1+rng.IntN(99), 1+rng.IntN(99), 1+rng.IntN(5), rng.IntN(5)
	up, down, actions := make([]int, n), make([]int, n), make([]action, n)
	for i := range n {
		up[i], down[i] = arrive, serve*min(i, servers)
		switch {
		case shape == 0:
			up[i], down[i] = 20+rng.IntN(60), 20+rng.IntN(60)
		case shape == 1 && i < min(n/2, 60): // a second mode at 0, behind a barrier
			up[i], down[i] = 10, 90
		case shape == 1:
			up[i], down[i] = 90, 10
		}
		actions[i] = action{state: i, reward: 100 * (i + 1)}
		if i > 0 {
			actions[i].moves = append(actions[i].moves, move{i - 1, down[i]})
		}
		if i < n-1 {
			actions[i].moves = append(actions[i].moves, move{i + 1, up[i]})
		}
	}
	denominator := 100.0
	if shape > 1 {
		denominator = oneOf(rng, 100, 100, 10, 97)
	}
	// Horner's rule: product is λ₀⋯λᵢ₋₁, and the sums gain the factor μᵢ.
	product, total, earned := big.NewInt(1), big.NewInt(1), big.NewInt(1)
	for i := 1; i < n; i++ {
		product.Mul(product, big.NewInt(int64(up[i-1])))
		mu := big.NewInt(int64(down[i]))
		total.Mul(total, mu).Add(total, product)
		earned.Mul(earned, mu).Add(earned, new(big.Int).Mul(product, big.NewInt(int64(i+1))))
	}
	mean, _ := new(big.Rat).SetFrac(earned, total).Float64()
	p := markov(rng, n, actions, denominator, shape <= 1)
	p.want, p.Maximize = verdict{Optimal, mean}, rng.IntN(2) == 0
	if rng.IntN(8) == 0 { // a mean that cannot be had
		demand := lp.Row{Lower: math.Ceil(mean*100+1) / 100, Upper: inf}
		for j, column := range p.Columns {
			demand.Terms = append(demand.Terms, lp.Term{Column: j, Value: column.Cost})
		}
		p.Rows, p.want = append(p.Rows, demand), verdict{status: Infeasible}
	}
	return p
}

// decisionProcess asks for the best average reward. Every action may lead one state down, and up to reach states either way.
func decisionProcess(rng *rand.Rand, n int) paper {
	choices, reach, denominator := 2+rng.IntN(2), 1+rng.IntN(4), int(oneOf(rng, 10, 100, 1000, 997))
	states := max(n/choices, 3)
	var actions []action
	for s := range states {
		for range choices {
			a, left := action{state: s, reward: 1 + rng.IntN(1000)}, denominator
			for k, to := range []int{s - 1, s + 1 + rng.IntN(reach), s - reach + rng.IntN(2*reach+1)} {
				weight := 1 + rng.IntN(left-2+k)
				if to >= 0 && to < states && to != s && !slices.ContainsFunc(a.moves, func(m move) bool { return m.to == to }) {
					a.moves, left = append(a.moves, move{to, weight}), left-weight
				}
			}
			actions = append(actions, a)
		}
	}
	p := markov(rng, states, actions, float64(denominator), false)
	p.want = verdict{Optimal, bestGain(states, actions)}
	return p
}

// rewrittenProcess is a decision process in its dual form, whose columns are dependent, or with its
// numbers cut off at 12 digits, or both.
func rewrittenProcess(rng *rand.Rand, n int) paper {
	p, form := decisionProcess(rng, n), rng.IntN(3)
	for _, row := range p.Rows {
		for at, t := range row.Terms {
			if form > 0 && !strings.HasPrefix(p.manner, "scaled") { // whose short numbers would lose digits too
				row.Terms[at].Value = decimal(t.Value, 12)
			}
		}
	}
	p.manner += []string{", dual", ", cut off, dual", ", cut off"}[form]
	if form == 2 {
		return p
	}
	dual := &lp.Problem{}
	for _, column := range p.Columns {
		dual.Rows = append(dual.Rows, lp.Row{Lower: column.Cost, Upper: inf})
	}
	for i, row := range p.Rows {
		price := lp.Column{Cost: row.Lower, Lower: -inf, Upper: inf}
		if row.Lower == -inf {
			price.Cost, price.Lower = row.Upper, 0
		} else if row.Upper == inf {
			price.Upper = 0
		}
		dual.Columns = append(dual.Columns, price)
		for _, t := range row.Terms {
			dual.Rows[t.Column].Terms = append(dual.Rows[t.Column].Terms, lp.Term{Column: i, Value: t.Value})
		}
	}
	p.Problem = dual
	return p
}

// decayChain has rows xⱼ₊₁ ≥ rⱼ·xⱼ, or ≤, whose product may be far beyond the range of float64.
func decayChain(rng *rand.Rand, n int) paper {
	p, product, form := &lp.Problem{Columns: slices.Repeat([]lp.Column{{Upper: inf}}, n)}, big.NewRat(1, 1), rng.IntN(6)
	factors := [][]float64{{0.1}, {1.1, 0.9}, {1000}, {0.3, 0.7, 2.5}, {1e12}, {0.001, 0.15}, {1e30, 0.7}}[rng.IntN(7)]
	ratios := make([][2]float64, n-1) // rⱼ as the second over the first
	for j := range ratios {
		ratios[j] = [2]float64{oneOf(rng, factors...), 1}
		if mirror := len(ratios) - 1 - j; form >= 4 && mirror <= j { // the second half undoes the first
			ratios[j] = [2]float64{ratios[mirror][1], ratios[mirror][0]}
			if mirror == j {
				ratios[j] = [2]float64{1, 1}
			}
		}
		product.Mul(product, asDecimal(ratios[j][1])).Quo(product, asDecimal(ratios[j][0]))
		p.Rows = append(p.Rows, lp.Row{Upper: inf, Terms: []lp.Term{{Column: j + 1, Value: ratios[j][0]}, {Column: j, Value: -ratios[j][1]}}})
	}
	first, last := &p.Columns[0], &p.Columns[n-1]
	first.Lower, last.Cost = 1, 1
	least, _ := product.Float64()
	want := verdict{Optimal, least}
	switch form {
	case 0:
		last.Upper, want = 0, verdict{status: Infeasible}
	case 1, 2:
		for i := range p.Rows {
			p.Rows[i].Lower, p.Rows[i].Upper = -inf, 0
		}
		p.Maximize, first.Lower, first.Upper = true, 0, 1
		if form == 2 {
			first.Upper, want = inf, verdict{status: Unbounded}
		}
	case 4:
		last.Upper = 1
	case 5:
		last.Upper, want = 0.9999999999, verdict{status: Infeasible}
	}
	return paper{Problem: p, want: want, manner: "typed"}
}

// network is a flow or transport problem whose decimal supplies add up to zero. Its costs are
// differences of potentials on the arcs that a known flow uses, and greater elsewhere.
func network(rng *rand.Rand, n int) paper {
	nodes, transport, summed := max(n/3, 3), rng.IntN(2) == 0, rng.IntN(2) == 0
	p, potentials, supplies, cost := &lp.Problem{Rows: make([]lp.Row, nodes)}, rng.Perm(nodes), make([]int, nodes), 0
	for j := range n {
		from, flow := rng.IntN(nodes), rng.IntN(2)*rng.IntN(100000)
		to := (from + 1 + rng.IntN(nodes-1)) % nodes
		if transport {
			from, to = rng.IntN(nodes/2), nodes/2+rng.IntN(nodes-nodes/2)
		}
		price := potentials[from] - potentials[to]
		if flow == 0 {
			price += rng.IntN(50)
		}
		p.Columns, cost = append(p.Columns, lp.Column{Cost: float64(price) / 10, Upper: inf}), cost+price*flow
		for node, sign := range map[int]int{from: 1, to: -1} {
			row := &p.Rows[node]
			supplies[node] += sign * flow
			row.Terms, row.Lower = append(row.Terms, lp.Term{Column: j, Value: float64(sign)}), row.Lower+float64(sign*flow)/100
			if !summed {
				row.Lower = float64(supplies[node]) / 100
			}
			row.Upper = row.Lower
		}
	}
	return paper{p, verdict{Optimal, float64(cost) / 1000}, map[bool]string{false: "typed", true: "summed"}[summed], summed}
}
