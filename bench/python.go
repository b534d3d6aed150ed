package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

// A pythonTask is a request to peers/package.py.
type pythonTask struct {
	Task    string `json:"task"`
	Program string `json:"program"`
	Path    string `json:"path"`
}

// pythonPackage measures the package in python/, with a program built from this source.
func (r *run) pythonPackage() {
	ask := func(task, path string) reply {
		return askOnce(r, "package", pythonTask{task, string(r.currentProgram()), path})
	}
	r.pythonEvaluate(ask)
	r.pythonLoad(ask)
}

// comparePython races two tasks, which must give the same values.
func (r *run) comparePython(ask func(task, path string) reply, ours, theirs, path string) []float64 {
	var values [2][]float64
	side := func(i int, task string) func() float64 {
		return func() float64 {
			answer := ask(task, path)
			values[i] = answer.Values
			return answer.Seconds
		}
	}
	best := r.race(side(0, ours), side(1, theirs))
	r.agree(theirs, values[0], values[1], 1e-3)
	return best
}

// smallMLP trains an mlp on a cube for a moment, and returns its file.
func (r *run) smallMLP() string {
	small, path := cubeData, filepath.Join(r.dir, "mlp.safetensors")
	small.Problems = 5000
	r.generator(small, 0)()
	model, err := net.Train(r.ctx, net.Options{Data: []string{r.data()}, Epochs: 3})
	r.check(err)
	if r.err == nil {
		r.check(model.Save(path))
	}
	return path
}

func (r *run) pythonEvaluate(ask func(task, path string) reply) {
	best := r.comparePython(ask, "evaluate", "eval", r.smallMLP())
	r.target("`surfmove.evaluate` of a NumPy copy of an `mlp`, n=4, 2,000 problems", "`eval`", best[0], best[1], 0.5, duration)
}

func (r *run) pythonLoad(ask func(task, path string) reply) {
	const problems = 40_000
	generate := func(s dataset.Settings, problems int) {
		s.Problems = problems
		r.generator(s, 0)()
	}
	memory := r.newTable("Peak memory of a shuffled pass of `surfmove.load`", "Problems", "Dataset", "Python", "The checking program")
	for _, count := range []int{problems, 10 * problems} {
		generate(cubeData, count)
		if megabytes := ask("memory", r.data()).Values; r.err == nil {
			memory.add(fmt.Sprint(count), fmt.Sprintf("%.0f MB", megabytes[0]), fmt.Sprintf("%.0f MB", megabytes[1]), fmt.Sprintf("%.0f MB", megabytes[2]))
		}
	}
	best := r.comparePython(ask, "load", "pyarrow", r.data())
	r.target("`surfmove.load`, n=4, `cube`, checked batches of 256", "pyarrow, unchecked record batches", best[0], best[1], 0.7, rateOf("pairs"))

	others := r.newTable("`surfmove.load` on other work", "Work", "surfmove", "pyarrow, unchecked", "Ratio")
	compare := func(work, ours, theirs string) {
		best := r.comparePython(ask, ours, theirs, r.data())
		others.add(work, rateOf("pairs")(best[0]), rateOf("pairs")(best[1]), times(best[1]/best[0]))
	}
	compare("pyarrow also cuts every column into arrays of 256 rows", "load", "cut")
	compare("surfmove alone shuffles", "shuffle", "pyarrow")
	compressed := cubeData
	compressed.Compress = true
	generate(compressed, 2*problems)
	compare("zstd", "load", "pyarrow")
	generate(dataset.Settings{Generator: evaluation.Spheres(10), Field: field.Spec{Kind: field.Facets}}, 2*problems)
	compare("`facets`, n=10, which surfmove alone pads", "load", "pyarrow")
	r.check(os.RemoveAll(r.data()))
}
