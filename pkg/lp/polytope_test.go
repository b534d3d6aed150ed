package lp_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/surfmove/surfmove/pkg/lp"
)

func TestNewPolytopeCopiesAndNormalises(t *testing.T) {
	c, a := []float64{1, 2}, mat.NewDense(2, 3, []float64{3e200, 0, -3e-200, 4e200, 5, 4e-200})
	p, err := lp.NewPolytope(c, a.T(), []float64{5e200, 10, 15e-200})
	if err != nil {
		t.Fatal(err)
	}
	c[0] = 9
	if !floats.EqualApprox(p.A, []float64{0.6, 0.8, 0, 1, -0.6, 0.8}, 1e-15) || !floats.EqualApprox(p.B, []float64{1, 2, 3}, 1e-15) || p.C[0] != 1 || a.At(1, 1) != 5 {
		t.Errorf("got %v from %v", p, a)
	}
}

func TestNewPolytopeErrors(t *testing.T) {
	for want, c := range map[string]struct{ c, a, b []float64 }{
		"A is 2 × 1, but c has 2":  {[]float64{1, 1}, []float64{1, 1}, []float64{1, 1}},
		"and b has 1":              {[]float64{1}, []float64{1, 1}, []float64{1}},
		"c[0] is NaN":              {[]float64{math.NaN()}, []float64{1, 1}, []float64{1, 1}},
		"row 1 of A: a row must":   {[]float64{1}, []float64{1, 0}, []float64{1, 1}},
		"row 0 of A: a row must":   {[]float64{1}, []float64{1, 1}, []float64{math.Inf(1), 1}},
		"row 0 of A: b overflows ": {[]float64{1}, []float64{1e-200, 1}, []float64{1e200, 1}},
	} {
		if _, err := lp.NewPolytope(c.c, mat.NewDense(2, 1, c.a), c.b); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
