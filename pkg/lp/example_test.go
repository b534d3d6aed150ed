package lp_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Maximise x + y subject to 3x + 4y ≤ 10 and −2x ≤ 0.
func ExampleNewPolytope() {
	a := mat.NewDense(2, 2, []float64{3, 4, -2, 0})
	p, err := lp.NewPolytope([]float64{1, 1}, a, []float64{10, 0})
	if err != nil {
		log.Fatal(err)
	}
	for i, b := range p.B {
		fmt.Printf("%.1f·x ≤ %.1f\n", p.Row(i), b)
	}
	// Output:
	// [0.6 0.8]·x ≤ 2.0
	// [-1.0 0.0]·x ≤ 0.0
}

func ExampleGenerator_Instance() {
	g := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 3, Seed: 1}
	in, err := g.Instance(7)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in.Dim(), "variables and", in.Rows(), "rows")
	// Output: 3 variables and 18 rows
}
