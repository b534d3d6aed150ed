package evaluate

import (
	"testing"

	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

func runBuiltin(t *testing.T, rounds, problems int) *Result {
	t.Helper()
	model, err := net.Builtin()
	if err != nil {
		t.Fatal(err)
	}
	model, err = model.WithRounds(rounds)
	if err != nil {
		t.Fatal(err)
	}
	result, err := RunModel(t.Context(), model, Random(nntest.Family(lp.Sphere, 20, 20), problems), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestBuiltinSolvesWhatRankingByChanceDoesNot(t *testing.T) {
	if result := runBuiltin(t, 128, 20); result.Policies["network"].Solved < 0.95 || result.Policies["random"].Solved > 0.5 {
		t.Errorf("the result is %+v", result)
	}
}

// At 128 rounds the fixed rule hides what was learned, so this takes few.
func TestBuiltinBeatsItsUntrainedSelf(t *testing.T) {
	if d := runBuiltin(t, 2, 400).Differences["untrained"]; d.Solved < 0.02 {
		t.Errorf("it leads by %+v", d)
	}
}
