package gorgonet_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"

	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/gorgonet"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// network is a perceptron with one hidden layer.
type network struct {
	gorgonet.Graph
	weights G.Nodes
}

// newNetwork draws its first weights itself, since Gorgonia's initialisers take no seed.
func newNetwork(shapes gorgonet.Shapes, hidden int) *network {
	g, n, random := G.NewGraph(), new(network), rand.New(rand.NewPCG(1, 1))
	weight := func(name string, rows, columns int) *G.Node {
		values := make([]float32, rows*columns)
		for i := range values {
			values[i] = float32(random.NormFloat64() / math.Sqrt(float64(rows)))
		}
		w := G.NodeFromAny(g, tensor.New(tensor.WithShape(rows, columns), tensor.WithBacking(values)), G.WithName(name))
		n.weights = append(n.weights, w)
		return w
	}
	dense := func(name string, x *G.Node, width int) *G.Node {
		product := G.Must(G.Mul(x, weight(name, x.Shape()[1], width)))
		return G.Must(G.BroadcastAdd(product, weight(name+" bias", 1, width), nil, []byte{0}))
	}
	n.Image = G.NewMatrix(g, tensor.Float32, G.WithShape(shapes.Image...), G.WithName("image"))
	pixels := G.Must(G.Tanh(n.Image)) // a pixel has no bound
	n.Output = dense("output", G.Must(G.Rectify(dense("hidden", pixels, hidden))), shapes.Direction[1])
	return n
}

func (n *network) train(data *dataset.Dataset, o gorgonet.Options, epochs int) {
	g := n.Output.Graph()
	label := G.NewMatrix(g, tensor.Float32, G.WithShape(n.Output.Shape()...), G.WithName("label"))
	loss := G.Must(G.Mean(G.Must(G.Square(G.Must(G.Sub(n.Output, label))))))
	_, err := G.Grad(loss, n.weights...)
	check(err)
	machine, solver := G.NewTapeMachine(g, G.BindDualValues(n.weights...)), G.NewAdamSolver(G.WithLearnRate(0.005))
	for range epochs {
		for batch, err := range gorgonet.Batches(data, o) {
			check(err)
			check(G.Let(n.Image, batch.Image))
			check(G.Let(label, batch.Direction))
			check(machine.RunAll())
			check(solver.Step(G.NodesToValueGrads(n.weights)))
			machine.Reset()
		}
	}
	check(machine.Close())
}

// This trains a network of Gorgonia's own ops with its Adam solver, and evaluates it beside its untrained self.
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "gorgonet")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	problems := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 3}
	_, err = dataset.Generate(ctx, dir, dataset.Settings{Generator: problems, Field: field.Spec{Kind: field.Cube, Density: 5}, Problems: 4000}, dataset.Options{})
	check(err)
	data, err := dataset.Open(dir)
	check(err)

	o := gorgonet.Options{Size: 32, Shuffle: rand.New(rand.NewPCG(2, 2)), SkipOptimal: true}
	shapes, spec := gorgonet.ShapesOf(data, o.Size), data.Settings().Field
	trained := newNetwork(shapes, 48)
	trained.train(data, o, 8)

	policy, err := gorgonet.NewPolicy(spec, trained.Graph)
	check(err)
	untrained, err := gorgonet.NewPolicy(spec, newNetwork(shapes, 48).Graph)
	check(err)
	result, err := evaluate.Run(ctx, func() surface.Policy { return policy }, evaluate.Random(problems, 300),
		evaluate.Options{Field: spec, Untrained: func() surface.Policy { return untrained }})
	check(err)
	for _, name := range []string{"network", "untrained", "random"} {
		fmt.Printf("%s solves over 93%%: %t\n", name, result.Policies[name].Solved > 0.93)
	}
	// Output:
	// network solves over 93%: true
	// untrained solves over 93%: false
	// random solves over 93%: false
}
