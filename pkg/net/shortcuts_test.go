package net

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// walked returns the active rows at each point of a walk, and the policy's directions there.
func walked(t *testing.T, w surface.Walker, p *lp.Polytope, start []float64) (active [][]int, directions []float64) {
	t.Helper()
	w.Visit = func(at *surface.Point, advice *surface.Advice) error {
		active, directions = append(active, slices.Clone(at.Active)), append(directions, advice.Direction...)
		return nil
	}
	if _, err := w.Walk(t.Context(), p, start); err != nil {
		t.Fatal(err)
	}
	return active, directions
}

func allRounds(m *Model) surface.Policy {
	return surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		advice.RankingOnly, advice.DirectionOnly = false, false
		return m.Advise(at, advice)
	})
}

func TestStoppingEarlyKeepsThePath(t *testing.T) {
	m := mustBuiltin(t)
	for _, family := range []lp.Family{lp.Sphere, lp.Parallel, lp.Balanced} {
		for i := range 4 {
			in, err := nntest.Family(family, 20, 20).Instance(i)
			if err != nil {
				t.Fatal(err)
			}
			early, rough := walked(t, surface.Walker{Policy: m}, &in.Polytope, in.Start)
			late, fine := walked(t, surface.Walker{Policy: allRounds(m)}, &in.Polytope, in.Start)
			if !slices.EqualFunc(early, late, slices.Equal) {
				t.Errorf("%s %d: the active rows are\n%v\nand after all rounds\n%v", family, i, early, late)
			}
			if family == lp.Sphere && slices.Equal(rough, fine) {
				t.Errorf("%s %d: the rounds never stopped early", family, i)
			}
		}
	}
}

// Stilled at 1e-12, as in training, the direction leaves rows by its error, and these walks take
// from a third to four fifths more steps.
func TestAWalkAlongTheDirectionItselfKeepsToTheExactPath(t *testing.T) {
	m := mustBuiltin(t)
	for _, decoding := range []surface.Decoding{surface.Lift, surface.Raw} {
		for i := range 20 {
			in, err := nntest.Family(lp.Sphere, 10, 10).Instance(i)
			if err != nil {
				t.Fatal(err)
			}
			want, _ := walked(t, surface.Walker{Policy: new(alfamove.Exact)}, &in.Polytope, in.Start)
			got, directions := walked(t, surface.Walker{Policy: m, Decoding: decoding}, &in.Polytope, in.Start)
			if !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("%s %d: the active rows are\n%v\nand on the exact path\n%v", decoding, i, got, want)
			}
			_, all := walked(t, surface.Walker{Policy: allRounds(m), Decoding: decoding, MaxSteps: 1}, &in.Polytope, in.Start)
			difference := all[:in.Dim()]
			vec.AddScaled(difference, -1, directions)
			if vec.Norm(difference) > 1e-10 {
				t.Errorf("%s %d: the first direction is %g from that of all rounds", decoding, i, vec.Norm(difference))
			}
		}
	}
}

// boxed has bounded variables, one of them fixed, with two dense equalities and some other rows.
func boxed(t *testing.T) *alfamove.Prepared {
	rng, p := rand.New(rand.NewPCG(1, 2)), &lp.Problem{Rows: make([]lp.Row, 8)}
	for j := range 100 {
		p.Columns = append(p.Columns, lp.Column{Cost: rng.NormFloat64(), Lower: -rng.Float64(), Upper: rng.Float64()})
		for i := range p.Rows {
			p.Rows[i].Terms = append(p.Rows[i].Terms, lp.Term{Column: j, Value: rng.NormFloat64()})
		}
	}
	p.Columns[7].Lower = p.Columns[7].Upper
	for i := 2; i < len(p.Rows); i++ {
		p.Rows[i].Lower, p.Rows[i].Upper = -rng.Float64(), rng.Float64()
	}
	prepared, err := alfamove.Prepare(t.Context(), p)
	if err != nil || prepared.Embedding == nil {
		t.Fatalf("no embedding; the error is %v", err)
	}
	return prepared
}

func TestAnEmbeddingChangesOnlyTheRounding(t *testing.T) {
	m, err := mustBuiltin(t).WithRounds(3) // far from converged, so that every term shows
	if err != nil {
		t.Fatal(err)
	}
	p := boxed(t)
	plain := lp.Polytope{A: p.A, B: p.B, C: p.C}
	for name, policy := range map[string]surface.Policy{"facet": m, "fista": &control.FISTA{Iterations: 5}, "greedy": control.Greedy{}} {
		active, got := walked(t, surface.Walker{Policy: policy}, &p.Polytope, p.Start)
		wanted, want := walked(t, surface.Walker{Policy: policy}, &plain, p.Start)
		if !slices.EqualFunc(active, wanted, slices.Equal) || len(active) < 50 {
			t.Fatalf("%s: walks of %d and %d points differ", name, len(active), len(wanted))
		}
		vec.AddScaled(got, -1, want)
		if difference := vec.MaxAbs(got); difference > 1e-6 || math.IsNaN(vec.Norm(got)) || difference == 0 && name != "greedy" {
			t.Errorf("%s: the directions differ by %g, and only rounding should", name, difference)
		}
	}
}

func TestAnEmbeddingOfOtherRowsIsIgnored(t *testing.T) {
	p := boxed(t)
	for row := range slices.Chunk(p.A, p.Dim()) {
		slices.Reverse(row)
	}
	slices.Reverse(p.C)
	slices.Reverse(p.Start)
	walker := surface.Walker{Policy: control.Greedy{}}
	got, _ := walked(t, walker, &p.Polytope, p.Start)
	want, _ := walked(t, walker, &lp.Polytope{A: p.A, B: p.B, C: p.C}, p.Start)
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the walk has %d points, and without the embedding %d", len(got), len(want))
	}
}
