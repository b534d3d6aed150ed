package evaluate

import (
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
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

func TestTheBestControlSeesNoMoreThanThePolicy(t *testing.T) {
	for _, c := range []struct {
		spec       field.Spec
		fair, more string
	}{
		{field.Spec{Kind: field.Cube, Dim: 4, Density: 5}, "random greedy untrained peak planes", "exact paper visible fista apex"},
		{field.Spec{Kind: field.Mosaic, Density: 5, Floor: true}, "random greedy untrained visible fista", "exact paper apex"},
		{field.Spec{Kind: field.Facets}, "exact paper random greedy untrained fista apex", ""},
	} {
		greedy := func() surface.Policy { return control.Greedy{} }
		o := Options{Field: c.spec, Untrained: greedy, With: []string{"fista", "apex"}}
		o.Controls = map[string]func() surface.Policy{"a rival": func() surface.Policy { return new(alfamove.Exact) }}
		r, err := Run(t.Context(), greedy, Random(nntest.Family(lp.Sphere, 4, 4), 100), o)
		if err != nil {
			t.Fatal(err)
		}
		fair := func(name string) bool { return slices.Contains(r.FairControls, name) }
		for _, name := range strings.Fields(c.fair) {
			if !fair(name) || r.Policies[name].Solved > r.Policies[r.BestControl].Solved {
				t.Errorf("%v: the best is %s of %v, which overlooks %s", c.spec, r.BestControl, r.FairControls, name)
			}
		}
		if !fair(r.BestControl) || fair("a rival") || slices.ContainsFunc(strings.Fields(c.more), fair) {
			t.Errorf("%v: the best is %s of %v", c.spec, r.BestControl, r.FairControls)
		}
	}
}

func TestARuleIsNamedBeforeTheUntrainedNetworkThatItTiesWith(t *testing.T) {
	model, err := net.BuiltinAttention()
	if err == nil {
		model, err = model.WithField(field.Spec{Kind: field.Star, Density: 33, Floor: true}, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	r, err := RunModel(t.Context(), model, Random(nntest.Family(lp.Sphere, 6, 6), 50), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r.BestControl != "planes" || r.Policies["untrained"].Solved != r.Policies["planes"].Solved {
		t.Errorf("the best is %s of %v", r.BestControl, r.FairControls)
	}
}

func TestAttentionRefusesTooManyDimensionsInABatchToo(t *testing.T) {
	model, err := net.BuiltinAttention()
	if err == nil {
		model, err = model.WithField(field.Spec{Kind: field.Cross, Density: 3}, 0)
	}
	if err != nil {
		t.Fatal(err)
	}
	_, err = Run(t.Context(), model.Batched, Random(nntest.Family(lp.Sphere, 101, 101), 1), Options{})
	nntest.WantError(t, err, "at most 100 dimensions, and not 101")
}

func TestFISTAWithTheSameTimeKeepsUpWithTheGraphNetwork(t *testing.T) {
	model, err := net.BuiltinGraph()
	if err != nil {
		t.Fatal(err)
	}
	for given, want := range map[int]int{0: 1024, 4: 4} {
		r, err := RunModel(t.Context(), model, Random(nntest.Family(lp.Sphere, 20, 20), 20), Options{FISTA: given})
		if err != nil {
			t.Fatal(err)
		}
		if keepsUp := r.Differences["fista"].Solved <= 0; r.FISTA != want || keepsUp != (given == 0) {
			t.Errorf("given %d, it has %d iterations and is %+v behind", given, r.FISTA, r.Differences["fista"])
		}
	}
}
