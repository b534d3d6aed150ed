package main

import (
	"os"
	"path/filepath"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

var (
	crossData = dataset.Settings{Generator: evaluation.Spheres(10), Field: field.Spec{Kind: field.Cross, Density: 5}, Problems: 300_000}
	cubeData  = dataset.Settings{Generator: evaluation.Spheres(4), Field: field.Spec{Kind: field.Cube, Density: 5}, Problems: 50_000}
)

func (r *run) data() string { return filepath.Join(r.dir, "data") }

// generator returns the side that writes a dataset anew.
func (r *run) generator(s dataset.Settings, threads int) func() float64 {
	write := timed(threads, func() int {
		result, err := dataset.Generate(r.ctx, r.data(), s, dataset.Options{Threads: threads})
		r.check(err)
		return int(result.Pairs)
	})
	return func() float64 {
		r.check(os.RemoveAll(r.data()))
		return write()
	}
}

func (r *run) threads() {
	scales := func(work, items string, target float64, side func(threads int) func() float64) {
		best := r.race(side(2), side(1))
		r.target(work+" on two threads", "one thread", best[0], best[1], target, rateOf(items))
	}
	scales("`gen`", "pairs", 1.8, func(threads int) func() float64 { return r.generator(crossData, threads) })
	r.generator(cubeData, 2)()
	var model *net.Model
	scales("`train`", "samples", 1.6, func(threads int) func() float64 {
		return timed(threads, func() int {
			model, r.err = net.Train(r.ctx, net.Options{Data: []string{r.data()}, Threads: threads})
			if r.err != nil {
				return 1
			}
			return int(model.Info().Training.Samples)
		})
	})
	scales("`eval`", "problems", 1.8, func(threads int) func() float64 {
		return timed(threads, func() int {
			request := evaluation.Request{Model: model, Generator: cubeData.Generator, Problems: 10_000, Options: evaluate.Options{Threads: threads}}
			_, r.err = evaluation.Evaluate(r.ctx, request)
			return request.Problems
		})
	})
}

func (r *run) portable() {
	t := r.newTable("Portable Go against assembly, on this processor", "Work", "Assembly", "Portable", "Slower by")
	for _, b := range []struct{ work, pkg, name, items string }{
		{"`gen`", "./pkg/dataset", "Generate$", "pairs"},
		{"`train` `mlp`", "./internal/nn/arch/mlp", "Step/threads=1", "samples"},
		{"`train` `cnn`", "./internal/nn/arch/cnn", "Step/threads=1", "samples"},
		{"`train` `facet`", "./internal/nn/arch/facet", "Step/threads=1", "samples"},
	} {
		best := r.race(r.benchmark(b.pkg, b.name, ""), r.benchmark(b.pkg, b.name, "purego"))
		t.add(b.work, rateOf(b.items)(best[0]), rateOf(b.items)(best[1]), times(best[1]/best[0]))
	}
}
