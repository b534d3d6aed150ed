package lp_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/pkg/lp"
)

func ExampleGenerator() {
	problems := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 4, MaxDim: 4, Seed: 1}
	in, _ := problems.Instance(0)
	fmt.Println(in.Dim(), "variables,", in.Rows(), "rows")
	// Output: 4 variables, 24 rows
}

func TestEveryFamilyKeepsTheContract(t *testing.T) {
	for _, family := range lp.Families() {
		t.Run(string(family), rapid.MakeCheck(func(t *rapid.T) {
			g := lp.Generator{Families: []lp.Family{family}, MinDim: 2, MaxDim: 30, Seed: rapid.Uint64().Draw(t, "seed")}
			i := rapid.IntRange(0, 1<<30).Draw(t, "i")
			in, err := g.Instance(i)
			if err != nil {
				t.Fatal(err)
			}
			onRecessive := false
			for r, b := range in.B {
				slack := (b - floats.Dot(in.Row(r), in.Start)) / (1 + floats.Norm(in.Start, 2))
				if math.Abs(floats.Norm(in.Row(r), 2)-1) > 1e-14 || !(slack > -1e-13) {
					t.Fatalf("row %d has the norm %v and the slack %v", r, floats.Norm(in.Row(r), 2), slack)
				}
				onRecessive = onRecessive || slack < 1e-13 && floats.Dot(in.Row(r), in.C) > 0
			}
			if !onRecessive {
				t.Fatal("the start is on no recessive row")
			}
			if again, _ := g.Instance(i); !reflect.DeepEqual(in, again) {
				t.Fatal("the same problem came out differently")
			}
			g.Evaluation = true
			if other, _ := g.Instance(i); slices.Equal(in.Start, other.Start) {
				t.Fatal("evaluation drew a training problem")
			}
		}))
	}
}

func TestFragenRowsCutOnlyTheFarCorner(t *testing.T) {
	g := lp.Generator{Families: []lp.Family{lp.Fragen}, MinDim: 5, MaxDim: 5, Rows: 3}
	for i := range 200 {
		in, err := g.Instance(i)
		if err != nil {
			t.Fatal(err)
		}
		if c := slices.Sorted(slices.Values(in.C)); !slices.Equal(c, []float64{1, 2, 3, 4, 5}) {
			t.Fatalf("the objective is %v", in.C)
		}
		for r := range 3 {
			if reach := in.B[r] / floats.Sum(in.Row(r)); in.B[r]/floats.Max(in.Row(r)) <= 200 || reach < 122 || reach > 145 {
				t.Fatalf("problem %d, row %d: %v ≤ %v", i, r, in.Row(r), in.B[r])
			}
		}
	}
}

func TestBadGenerators(t *testing.T) {
	sphere := []lp.Family{lp.Sphere}
	for want, g := range map[string]lp.Generator{
		"no family":      {MinDim: 3, MaxDim: 3},
		"unknown family": {Families: []lp.Family{"ball"}, MinDim: 3, MaxDim: 3},
		"at least 2":     {Families: sphere, MinDim: 1, MaxDim: 3},
		"backwards":      {Families: sphere, MinDim: 5, MaxDim: 3},
		"too large":      {Families: sphere, MinDim: 5, MaxDim: math.MaxInt},
		"fewer rows":     {Families: []lp.Family{lp.Fragen}, MinDim: 2, MaxDim: 2, Rows: 100},
	} {
		if _, err := g.Instance(0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", g, err, want)
		}
	}
}

func TestFillLeavesNothingOfTheProblemBefore(t *testing.T) {
	g := lp.Generator{Families: lp.Families(), MinDim: 2, MaxDim: 9}
	var reused lp.Instance
	for i := range 70 {
		want, err := g.Instance(i)
		if err != nil || g.Fill(&reused, i) != nil || !reflect.DeepEqual(&reused, want) {
			t.Fatalf("problem %d differs; %v", i, err)
		}
	}
}
