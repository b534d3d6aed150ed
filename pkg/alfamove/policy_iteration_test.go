package alfamove

import "math/big"

// bestGain referees a decision process by Howard's policy iteration. It takes the whole numbers of the
// model as they are, and has bits to spare for the least probability of any state.
func bestGain(states int, actions []action) float64 {
	bits := uint(256 + 3*states)
	number := func(v int) *big.Float { return new(big.Float).SetPrec(bits).SetInt64(int64(v)) }
	policy := firstPolicy(states, actions)
	for {
		gain, bias := evaluatePolicy(policy, number)
		improved, best := false, make([]*big.Float, states)
		for i := range actions {
			a, worth := &actions[i], number(actions[i].reward)
			for _, m := range a.moves {
				rise := number(0).Sub(bias[m.to], bias[a.state])
				worth.Add(worth, rise.Mul(rise, big.NewFloat(float64(m.weight))))
			}
			if best[a.state] == nil {
				best[a.state] = number(0).Add(gain, big.NewFloat(1e-20))
			}
			if worth.Cmp(best[a.state]) > 0 {
				improved, best[a.state], policy[a.state] = true, worth, a
			}
		}
		if !improved {
			value, _ := gain.Float64()
			return value / 100
		}
	}
}

// firstPolicy saves most iterations, by looking some steps ahead in float64.
func firstPolicy(states int, actions []action) []*action {
	policy, values, next, pace := make([]*action, states), make([]float64, states), make([]float64, states), 0
	for _, a := range actions {
		outflow := 1
		for _, m := range a.moves {
			outflow += m.weight
		}
		pace = max(pace, outflow)
	}
	for range 4 * states {
		clear(next)
		for i := range actions {
			a, rise := &actions[i], 0.0
			for _, m := range a.moves {
				rise += float64(m.weight) * (values[m.to] - values[a.state])
			}
			if worth := values[a.state] + float64(a.reward) + rise/float64(pace); worth > next[a.state] {
				next[a.state], policy[a.state] = worth, a
			}
		}
		values, next = next, values
	}
	return policy
}

// evaluatePolicy solves gain·time = reward + Σ weight·(bias[to] − bias[state]), by removing the states from
// the last one down. State 0 must be reachable from all, and no move may pass more than band states.
func evaluatePolicy(policy []*action, number func(int) *big.Float) (gain *big.Float, bias []*big.Float) {
	const band = 4
	n := len(policy)
	weights, rewards, times, outflows := make([]map[int]*big.Float, n), make([]*big.Float, n), make([]*big.Float, n), make([]*big.Float, n)
	for s, a := range policy {
		weights[s], rewards[s], times[s], outflows[s] = map[int]*big.Float{}, number(a.reward), number(1), number(0)
		for to := s - band; to <= s+band; to++ {
			weights[s][to] = number(0)
		}
		for _, m := range a.moves {
			weights[s][m.to] = number(m.weight)
		}
	}
	product := number(0)
	addProduct := func(sum, a, b *big.Float) { sum.Add(sum, product.Mul(a, b)) }
	for s := n - 1; s > 0; s-- {
		for to := max(s-band, 0); to < s; to++ {
			outflows[s].Add(outflows[s], weights[s][to])
		}
		for from := max(s-band, 0); from < s; from++ {
			share := number(0).Quo(weights[from][s], outflows[s])
			addProduct(rewards[from], share, rewards[s])
			addProduct(times[from], share, times[s])
			for to := max(s-band, 0); to < s; to++ {
				addProduct(weights[from][to], share, weights[s][to])
			}
		}
	}
	gain, bias = number(0).Quo(rewards[0], times[0]), []*big.Float{number(0)}
	for s := 1; s < n; s++ {
		sum := number(0).Sub(rewards[s], number(0).Mul(gain, times[s]))
		for to := max(s-band, 0); to < s; to++ {
			addProduct(sum, weights[s][to], bias[to])
		}
		bias = append(bias, sum.Quo(sum, outflows[s]))
	}
	return gain, bias
}
