package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/internal/dev/enumerate"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// points returns those of so many exact walks. They belong to no walk, so each direction starts cold.
func (r *run) points(n, walks int) (points []*surface.Point) {
	var labeller alfamove.Labeller
	for _, in := range r.instances(n, walks) {
		_, err := labeller.Walk(r.ctx, in, func(at *surface.Point, _ *alfamove.Label) error {
			p := &surface.Point{View: field.View{Polytope: at.Polytope, Slack: slices.Clone(at.Slack), Active: slices.Clone(at.Active)}, U: slices.Clone(at.U)}
			p.Frame.Set(in.C)
			points = append(points, p)
			return nil
		})
		r.check(err)
	}
	return points
}

// adviser returns the side that asks the policy at each point so many times, and leaves its last
// direction in advice.
func (r *run) adviser(policy surface.Policy, points []*surface.Point, repeats int, advice *surface.Advice) func() float64 {
	n := points[0].Polytope.Dim()
	advice.Direction, advice.Scores = make([]float64, n), make([]float64, points[0].Polytope.Rows())
	return timed(1, func() int {
		for _, at := range slices.Repeat(points, repeats) {
			advice.Scores = advice.Scores[:len(at.Active)]
			r.check(policy.Advise(at, advice))
		}
		return repeats * len(points)
	})
}

func (r *run) directions() {
	t := r.newTable("One direction against the active rows (n=24, from a cold start)", "k", "surfmove", "2^k enumeration", "Ratio")
	all := r.points(24, 20)
	for k := 4; k <= 20; k += 4 {
		points := slices.DeleteFunc(slices.Clone(all), func(at *surface.Point) bool { return len(at.Active) != k })
		last := points[len(points)-1]
		var rows [][]float64
		for _, i := range last.Active {
			rows = append(rows, last.Polytope.Row(i))
		}
		var advice surface.Advice
		best := r.race(r.adviser(&alfamove.Exact{}, points, 100, &advice), timed(1, func() int {
			repeats := max(1, 1<<14>>k)
			for range repeats {
				r.agree("the enumeration", advice.Direction, enumerate.Direction(last.Frame.E(), rows), 1e-9)
			}
			return repeats
		}))
		t.add(strconv.Itoa(k), duration(best[0]), duration(best[1]), times(best[1]/best[0]))
	}
}

// imageArchitectures are those that read an image of a fixed length.
var imageArchitectures = []string{"mlp", "cnn"}

// quickModel returns a barely trained network of the default size on a cube. Its speed does not
// depend on its weights.
func (r *run) quickModel(arch string) *net.Model {
	small := cubeData
	small.Problems = 200
	r.generator(small, 1)()
	model, err := net.Train(r.ctx, net.Options{Data: []string{r.data()}, Arch: arch, Epochs: 1})
	r.check(err)
	return model
}

func (r *run) latency() {
	t := r.newTable("One sample through a network, image included", "Network", "Problems", "Network's time", "Exact direction, from a cold start")
	add := func(name string, model *net.Model, n, walks int) {
		points := r.points(n, walks)
		best := r.race(r.adviser(model, points, 1, &surface.Advice{}), r.adviser(&alfamove.Exact{}, points, 10, &surface.Advice{}))
		t.add(name, fmt.Sprint("`sphere`, n=", n), duration(best[0]), duration(best[1]))
	}
	for _, arch := range imageArchitectures {
		model := r.quickModel(arch)
		if r.err != nil {
			return
		}
		add("`"+arch+"`, `cube` η=5", model, 4, 500)
	}
	facet, err := net.BuiltinFacet()
	r.check(err)
	graph, err := net.BuiltinGraph()
	if err == nil {
		graph, err = graph.WithField(field.Spec{Kind: field.Mosaic, Density: 3, Floor: true}, 128)
	}
	r.check(err)
	if r.err != nil {
		return
	}
	for _, size := range []struct{ n, walks int }{{10, 50}, {50, 3}} {
		add("`builtin:facet`", facet, size.n, size.walks)
		add("`builtin:graph`, `mosaic` η=3, with its looks", graph, size.n, size.walks)
	}
}
