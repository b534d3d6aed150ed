package lp

import (
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/repro"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// The settings of FRaGenLP, the generator that the method's authors use.
const (
	fragenWidth = 200
	// Two rows are alike if their unit normals and their offsets are both this close.
	fragenLikeNormal = 0.4
	fragenLikeOffset = 50.0 / 3
	// fragenTries ends a search that, in a low dimension with many rows, has no answer.
	fragenTries = 100_000
)

func drawFragen(in *Instance, rng repro.Rand, n, rows int) error {
	for j, c := range rng.Perm(n) {
		in.C[j] = float64(c + 1)
	}
	a := make([]float64, n)
	for range rows {
		if !try(func() bool { return in.addFragenRow(rng, a) }) {
			return fmt.Errorf("fragen finds only %d unlike rows of %d in dimension %d: ask for fewer rows", in.Rows(), rows, n)
		}
	}
	if !try(func() bool { return in.drawFragenStart(rng) }) {
		return fmt.Errorf("fragen finds no feasible start under %d rows in dimension %d: ask for fewer rows", rows, n)
	}
	in.addBox(fragenWidth)
	in.advance(in.Start, in.C, 1)
	return nil
}

func try(attempt func() bool) bool {
	for range fragenTries {
		if attempt() {
			return true
		}
	}
	return false
}

func (in *Instance) addFragenRow(rng repro.Rand, a []float64) bool {
	sum := 0.0
	for j := range a {
		a[j] = uniform(rng, 0, fragenWidth)
		sum += a[j]
	}
	b := (100 + uniform(rng, 50, 100)/math.Sqrt(float64(len(a)))) * sum
	if b <= fragenWidth*vec.MaxAbs(a) {
		return false
	}
	b /= vec.Normalize(a)
	for i, offset := range in.B {
		apart := 2 - 2*vec.Dot(a, in.Row(i)) // the squared distance of two unit vectors
		if apart < fragenLikeNormal*fragenLikeNormal && math.Abs(b-offset) < fragenLikeOffset {
			return false
		}
	}
	in.addRow(a, b)
	return true
}

func (in *Instance) drawFragenStart(rng repro.Rand) bool {
	for j := range in.Start {
		in.Start[j] = uniform(rng, 0, fragenWidth)
	}
	for i, b := range in.B {
		if vec.Dot(in.Row(i), in.Start) >= b {
			return false
		}
	}
	return true
}
