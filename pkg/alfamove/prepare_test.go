package alfamove

import (
	"errors"
	"math"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// checkPrepared walks p from its prepared start and from drawn ones, and returns the note on its form.
func checkPrepared(t *testing.T, p *lp.Problem, want verdict) string {
	t.Helper()
	prepared, err := Prepare(t.Context(), p)
	if refusal := new(NoOptimumError); errors.As(err, &refusal) && refusal.Status == want.status {
		return "no optimum"
	}
	if err != nil {
		t.Errorf("%v\n%+v", err, *p)
		return "failed"
	}
	walker := surface.Walker{Policy: &Exact{}}
	for i, in := range []*lp.Instance{&prepared.Instance, must(prepared.Draw(1, 1, 0)), must(prepared.Draw(1, 2, 0))} {
		result, err := walker.Walk(t.Context(), &in.Polytope, in.Start)
		if err != nil {
			t.Fatalf("start %d: %v\n%+v", i, err, *p)
		}
		got, ascent := prepared.Objective(result.End), prepared.Optimum-in.Objective(in.Start)
		if result.Stop != surface.Optimal || math.Abs(got-want.objective) > 1e-6*(1+ascent+math.Abs(want.objective)) {
			t.Errorf("start %d: %s at %v, want %v (%s)\n%+v", i, result.Stop, got, want.objective, prepared.Note, *p)
		}
	}
	perturbed := must(prepared.Draw(1, 3, 0.3))
	if _, err := walker.Walk(t.Context(), &perturbed.Polytope, perturbed.Start); err != nil {
		t.Errorf("with another objective: %v\n%+v", err, *p)
	}
	return prepared.Note
}

func TestWhateverIsSolvedCanBeWalked(t *testing.T) {
	eachFile(t, filepath.Join("testdata", "faults"), func(t *testing.T, p *lp.Problem, want verdict) { checkPrepared(t, p, want) })
	eachHard(t, *hardCount, func(t *testing.T, problems []*lp.Problem) {
		notes := map[string]int{}
		for _, p := range problems {
			solution := must(Solve(t.Context(), p, Options{}))
			notes[checkPrepared(t, p, verdict{solution.Status, solution.Objective})]++
		}
		t.Log(notes)
	})
}
