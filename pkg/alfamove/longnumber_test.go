package alfamove

import (
	"math/rand/v2"
	"testing"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// None of these numbers is a typed decimal or looks cut off. Each bounds a variable that is in no row.
func TestOneLongNumberMakesNoVerdictWrong(t *testing.T) {
	long, tried, doubted := []float64{12345678901.234567, 1.0000000000000011, 0.12300000004567891}, 0, 0
	for i := range 45 {
		rng := rand.New(rand.NewPCG(7, uint64(i)))
		p := []func(*rand.Rand, int) paper{queue, decisionProcess, network}[rng.IntN(3)](rng, 5+rng.IntN(30))
		if p.hidden {
			continue
		}
		tried++
		p.Columns = append(p.Columns, lp.Column{Upper: long[i%len(long)]})
		for way, got := range everyWay(t, p.Problem) {
			// Once the decimals are in doubt, so is the share of a queue's two modes.
			if !got.Status.Verdict() && got.Reason == doubts[certify.Fragile] {
				doubted++
			} else if !agrees(got, p.want, 1e-6) {
				t.Errorf("problem %d (%s), %s: %s at %.17g (%s), want %v", i, p.manner, way, got.Status, got.Objective, got.Reason, p.want)
			}
		}
	}
	if tried < 20 || doubted > tried/4 {
		t.Errorf("%d problems were tried, and %d answers had no verdict", tried, doubted)
	}
}

// In float64 the balance equations for the rates 0.1 and 0.9 are independent, and so have no solution.
func TestOneLongNumberMakesNoQueueInfeasible(t *testing.T) {
	const states = 8
	actions := make([]action, states)
	for i := range actions {
		actions[i] = action{state: i, reward: 100 * i}
		if i > 0 {
			actions[i-1].moves, actions[i].moves = append(actions[i-1].moves, move{i, 1}), []move{{i - 1, 9}}
		}
	}
	for seed := range uint64(8) { // which chooses how the equations are written
		p := markov(rand.New(rand.NewPCG(seed, 0)), states, actions, 10, true)
		p.Columns = append(p.Columns, lp.Column{Upper: 12345678901.234567})
		for way, got := range everyWay(t, p.Problem) {
			if !agrees(got, verdict{Optimal, 0.12499981415541069}, 1e-10) {
				t.Errorf("%s, %s: %s at %v", p.manner, way, got.Status, got.Objective)
			}
		}
	}
}
