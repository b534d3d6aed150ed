// Command bench runs surfmove beside its peers, and prints the tables of docs/performance.md.
// Run it from the repository's folder, on a machine that is otherwise idle.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/testenv"
)

// A part is a group of measurements.
type part struct {
	name string
	run  func(*run)
}

var parts = []part{
	{"solve", (*run).solve}, {"gen", (*run).gen}, {"train", (*run).train}, {"sgemm", (*run).sgemm}, {"threads", (*run).threads},
	{"netlib", (*run).netlib}, {"memory", (*run).memory},
	{"directions", (*run).directions}, {"growth", (*run).growth}, {"latency", (*run).latency}, {"portable", (*run).portable},
	{"python", (*run).pythonPackage},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	r, names := &run{ctx: ctx}, []string{}
	for _, p := range parts {
		names = append(names, p.name)
	}
	only := flag.String("only", strings.Join(names, ","), "the `parts` to run")
	flag.StringVar(&r.python, "python", testenv.PythonCommand(), "a Python with SciPy, highspy and PyTorch; SURFMOVE_PYTHON sets the default")
	flag.StringVar(&r.netlibDir, "netlib", "", "a `folder` of MPS files to solve beside GLPK and HiGHS")
	flag.IntVar(&r.rounds, "rounds", 5, "turns that each side takes")
	flag.Parse()
	chosen := strings.Split(*only, ",")
	if r.rounds < 1 || flag.NArg() > 0 || slices.ContainsFunc(chosen, func(name string) bool { return !slices.Contains(names, name) }) {
		flag.Usage()
		os.Exit(2)
	}

	r.dir, r.err = os.MkdirTemp("", "surfmove-bench-")
	for _, p := range parts {
		if r.err == nil && slices.Contains(chosen, p.name) {
			fmt.Fprintln(os.Stderr, "measuring", p.name)
			p.run(r)
		}
	}
	stop()
	r.check(os.RemoveAll(r.dir))
	if r.err != nil {
		fmt.Fprintln(os.Stderr, "bench:", r.err)
		os.Exit(1)
	}
	r.print(os.Stdout)
}
