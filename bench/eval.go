package main

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// solvedTolerance allows for the few walks that another order of rounding turns aside.
const solvedTolerance = 0.003

// eval races the evaluations of this source and of the release, each with its own default controls.
func (r *run) eval() {
	released, ok := r.releasedProgram()
	if !ok {
		return
	}
	t := r.newTable("What `eval` does by default", "Model", "Program", "Policies", "Solved", "The network's step")
	for _, arch := range imageArchitectures {
		model := r.raceSweeps(released, arch)
		var last [2]evalOutput
		var step [2][]float64
		side := func(i int, p program) func() float64 {
			return func() float64 {
				last[i] = r.evaluate(p, "--model", model)
				step[i] = append(step[i], last[i].Policies["network"].MicrosPerStep/1e6)
				return last[i].seconds / float64(last[i].Problems)
			}
		}
		var alike *evaluate.Result
		best := r.race(side(0, r.currentProgram()), side(1, released), timed(1, func() int {
			alike = r.evaluateAlike(model, last[1].Problems)
			return last[1].Problems
		}))
		if r.err != nil {
			return
		}
		solved := func(e evalOutput) []float64 {
			return []float64{e.Policies["network"].Solved, e.Policies["greedy"].Solved}
		}
		r.agree("the release's eval", solved(last[0]), solved(last[1]), solvedTolerance)
		r.target("`eval` with an n=4 `"+arch+"`, the whole command", "the release, which walks fewer policies", best[0], best[1], 3, rateOf("problems"))
		r.agree("the release's eval", []float64{alike.Policies["network"].Solved, alike.Policies["greedy"].Solved}, solved(last[1]), solvedTolerance)
		if !slices.Equal(slices.Sorted(maps.Keys(alike.Policies)), slices.Sorted(maps.Keys(last[1].Policies))) {
			r.check(errors.New("evaluate.Run no longer walks just the release's policies by default"))
		}
		r.target("`evaluate.Run` with that `"+arch+"`, on the release's policies alone", "the release's `eval`", best[2], best[1], 3, rateOf("problems"))
		for i, name := range []string{"surfmove", "the release"} {
			policies := strings.Join(slices.Sorted(maps.Keys(last[i].Policies)), ", ")
			t.add("`"+arch+"`", name, policies, percent(last[i].Policies["network"].Solved), duration(slices.Min(step[i])))
		}
	}
	r.note("`eval` and `sweep` run with each program's defaults. Today's walk more controls than the release's, and `eval` walks the network with two more decodings.")
}

// evaluateAlike does the work of the release's eval, and no more.
func (r *run) evaluateAlike(path string, problems int) *evaluate.Result {
	model, err := net.Load(path)
	r.check(err)
	if r.err != nil {
		return nil
	}
	result, err := evaluate.Run(r.ctx, model.Batched, evaluate.Random(cubeData.Generator, problems), evaluate.Options{Threads: 1})
	r.check(err)
	return result
}
