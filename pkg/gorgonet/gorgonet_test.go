package gorgonet_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/gorgonet"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var (
	facets = field.Spec{Kind: field.Facets}
	mixed  = lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 5}
)

func facetsData(t *testing.T) *dataset.Dataset {
	t.Helper()
	dir := t.TempDir()
	if _, err := dataset.Generate(t.Context(), dir, dataset.Settings{Generator: mixed, Field: facets, Problems: 60, ShardProblems: 3}, dataset.Options{}); err != nil {
		t.Fatal(err)
	}
	d, err := dataset.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestPaddingKeepsTheGeometry(t *testing.T) {
	d := facetsData(t)
	shapes := gorgonet.ShapesOf(d, 7)
	k, n := shapes.Image[1], shapes.Image[2]
	for b, err := range gorgonet.Batches(d, gorgonet.Options{Size: 7, SkipOptimal: true}) {
		if err != nil {
			t.Fatal(err)
		}
		for pair := range b.Problem {
			// e − Aᵀλ points along the direction.
			rest := make([]float64, n)
			rest[n-1] = 1
			for row := pair * k; row < (pair+1)*k; row++ {
				square := 0.0
				for j, a := range b.Image.Float32s()[row*n:][:n] {
					rest[j] -= float64(a * b.Multipliers.Float32s()[row])
					square += float64(a * a)
				}
				if mask := b.Mask.Float32s()[row]; math.Abs(square-float64(mask)) > 1e-5 {
					t.Fatalf("a row of the square length %v has the mask %v", square, mask)
				}
			}
			direction := b.Direction.Float32s()[pair*n:][:n]
			for j := range rest {
				if direction[n-1] <= 0 || math.Abs(rest[j]-float64(direction[n-1]*direction[j])) > 1e-4 {
					t.Fatalf("e − Aᵀλ is %v, and the direction %v", rest, direction)
				}
			}
		}
	}
}

func TestAPassGivesEachChosenPairOnce(t *testing.T) {
	d := facetsData(t)
	pass := func(o gorgonet.Options) (problems []int64) {
		o.Size = 1
		for b, err := range gorgonet.Batches(d, o) {
			if err != nil {
				t.Fatal(err)
			}
			problems = append(problems, b.Problem...)
		}
		return problems
	}
	all, shuffled := pass(gorgonet.Options{}), pass(gorgonet.Options{Shuffle: rand.New(rand.NewPCG(1, 1))})
	if int64(len(all)) != d.Pairs() || slices.Equal(all, shuffled) || !slices.Equal(all, slices.Sorted(slices.Values(shuffled))) {
		t.Errorf("a pass gives\n%v, and a shuffled one\n%v", all, shuffled)
	}
	if kept := pass(gorgonet.Options{Keep: func(problem int64) bool { return problem < 9 }}); !slices.Equal(kept, all[:slices.Index(all, 9)]) {
		t.Errorf("the first 9 problems give %v", kept)
	}
	for _, size := range []int{0, len(all) + 1} {
		var last error
		for _, err := range gorgonet.Batches(d, gorgonet.Options{Size: size}) {
			last = err
		}
		if last == nil {
			t.Errorf("batches of %d give no error", size)
		}
	}
}

// steepest scores each row by its last coordinate, as the control greedy does.
func steepest(size, k, n int) gorgonet.Graph {
	g := G.NewGraph()
	image := G.NewTensor(g, tensor.Float32, 3, G.WithShape(size, k, n), G.WithName("image"))
	mask := G.NewMatrix(g, tensor.Float32, G.WithShape(size, k), G.WithName("mask"))
	e := make([]float32, n)
	e[n-1] = 1
	heights := G.Must(G.Mul(G.Must(G.Reshape(image, tensor.Shape{size * k, n})), G.NodeFromAny(g, tensor.New(tensor.WithBacking(e)), G.WithName("e"))))
	return gorgonet.Graph{Image: image, Mask: mask, Output: G.Must(G.HadamardProd(G.Must(G.Reshape(heights, tensor.Shape{size, k})), mask))}
}

func evaluateGraph(t *testing.T, spec field.Spec, g gorgonet.Graph, problems lp.Generator) (*evaluate.Result, error) {
	policy, err := gorgonet.NewPolicy(spec, g)
	if err != nil {
		return nil, err
	}
	return evaluate.Run(t.Context(), func() surface.Policy { return policy }, evaluate.Random(problems, 100), evaluate.Options{Threads: 3})
}

func TestAGraphRanksFacets(t *testing.T) {
	for _, size := range []int{1, 3} {
		result, err := evaluateGraph(t, facets, steepest(size, 8, 6), mixed)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := result.Policies["network"], result.Policies["greedy"]; got.Solved != want.Solved || got.StepsRatio != want.StepsRatio {
			t.Errorf("with B = %d the graph has\n%+v, and greedy\n%+v", size, got, want)
		}
	}
}

func TestAGraphThatDoesNotFitIsRefused(t *testing.T) {
	cube, problems := field.Spec{Kind: field.Cube, Dim: 3, Density: 3}, lp.Generator{Families: mixed.Families, MinDim: 3, MaxDim: 3}
	perceptron := func(pixels, outputs int) *network {
		return newNetwork(gorgonet.Shapes{Image: tensor.Shape{2, pixels}, Direction: tensor.Shape{2, outputs}}, 4)
	}
	broken, unbound := perceptron(9, 3), perceptron(9, 3)
	broken.weights[3].Value().Data().([]float32)[0] = float32(math.NaN())
	unbound.Output = G.Must(G.Add(unbound.Output, G.NewMatrix(unbound.Image.Graph(), tensor.Float32, G.WithShape(2, 3), G.WithName("label"))))
	for _, c := range []struct {
		spec  field.Spec
		graph gorgonet.Graph
		want  string
	}{
		{cube, gorgonet.Graph{}, "needs its Image"},
		{cube, perceptron(25, 3).Graph, "needs (2, 9)"},
		{cube, perceptron(9, 4).Graph, "must have (2, 3)"},
		{cube, steepest(1, 4, 3), "does not tell rows apart"},
		{cube, broken.Graph, "NaN"},
		{cube, unbound.Graph, "running the graph"},
		{facets, perceptron(9, 3).Graph, "needs B × K × n"},
		{facets, steepest(2, 2, 3), "room for 2 rows"},
	} {
		if _, err := evaluateGraph(t, c.spec, c.graph, problems); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want %q", err, c.want)
		}
	}
}
