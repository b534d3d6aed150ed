package net

import (
	"math"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func mustBuiltin(t *testing.T) *Model {
	t.Helper()
	m, err := Builtin()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestBuiltinIsSmallAndSawOnlyGeneratedProblems(t *testing.T) {
	info := mustBuiltin(t).Info()
	if len(builtinFile) >= 1e6 || info.Rounds > 128 {
		t.Errorf("it has %d bytes and %d rounds", len(builtinFile), info.Rounds)
	}
	for _, run := range append(info.Earlier, info.Training) {
		if len(run.Data) == 0 || slices.ContainsFunc(run.Data, func(s Source) bool { return s.Generator == nil || s.Generator.Evaluation }) {
			t.Errorf("it learned from %+v", run.Data)
		}
	}
}

// solved returns the share of so many sphere problems whose optimum the policy's walk reaches.
func solved(t *testing.T, policy surface.Policy, dim, problems int) float64 {
	t.Helper()
	count := 0
	for i := range problems {
		in, err := nntest.Family(lp.Sphere, dim, dim).Instance(i)
		if err != nil {
			t.Fatal(err)
		}
		var objectives [2]float64
		for j, p := range []surface.Policy{policy, new(alfamove.Exact)} {
			walker := surface.Walker{Policy: p, Visit: func(at *surface.Point, _ *surface.Advice) error {
				objectives[j] = vec.Dot(at.U, in.C)
				return nil
			}}
			if _, err := walker.Walk(t.Context(), &in.Polytope, in.Start); err != nil {
				t.Fatal(err)
			}
		}
		if objectives[0] > objectives[1]-1e-9 {
			count++
		}
	}
	return float64(count) / float64(problems)
}

// With few rounds the direction is far from the exact one, whose invariance would prove nothing.
func TestShufflingAndRotatingChangeOnlyTheRounding(t *testing.T) {
	const n = 12
	rng := nntest.Random()
	var rotation vec.Basis
	for rotation.Reset(n); rotation.Len() < n; {
		row := make([]float64, n)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		vec.Normalize(row)
		rotation.Add(0, row)
	}
	rotate := func(x []float64) (y []float64) {
		for j := range n {
			y = append(y, vec.Dot(rotation.Axis(j), x))
		}
		return y
	}
	for _, rounds := range []int{2, mustBuiltin(t).Info().Rounds} {
		m, err := mustBuiltin(t).WithRounds(rounds)
		if err != nil {
			t.Fatal(err)
		}
		var worst, worstScore float64
		err = nntest.VisitExactWalks(n, 10, func(at *surface.Point, _ []float64) error {
			k := len(at.Active)
			other, order := &surface.Point{}, rng.Perm(k)
			other.Polytope = &lp.Polytope{C: rotate(at.Polytope.C), B: make([]float64, k)}
			other.Frame.Set(other.Polytope.C)
			for i, from := range order {
				other.Active, other.Polytope.A = append(other.Active, i), append(other.Polytope.A, rotate(at.Polytope.Row(at.Active[from]))...)
			}
			var advice [2]surface.Advice
			for i, point := range []*surface.Point{at, other} {
				advice[i] = surface.Advice{Direction: make([]float64, n), Scores: make([]float64, k)}
				if err := m.Advise(point, &advice[i]); err != nil {
					return err
				}
			}
			for j, want := range rotate(advice[0].Direction) {
				worst = max(worst, math.Abs(advice[1].Direction[j]-want))
			}
			for i, from := range order {
				worstScore = max(worstScore, math.Abs(advice[1].Scores[i]-advice[0].Scores[from]))
			}
			return nil
		})
		t.Logf("%d rounds: %.1e", rounds, worst)
		if err != nil || !(worst < 1e-6 && worstScore < 1e-3) {
			t.Errorf("the direction moved by %g, and a score by %g; %v", worst, worstScore, err)
		}
	}
}
