// Command bench runs surfmove beside its peers, and prints the tables of docs/performance.md.
// Run it from the repository's folder, on a machine that is otherwise idle.
//
// On a processor with AVX-512, SURFMOVE_KERNELS=avx2 holds both sides to AVX2.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"time"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/pkg/net"
)

// A part is a group of measurements.
type part struct {
	name string
	run  func(*run)
}

var parts = []part{
	{"solve", (*run).solve}, {"gen", (*run).gen}, {"train", (*run).train}, {"sgemm", (*run).sgemm},
	{"onnx", (*run).onnx}, {"eval", (*run).eval}, {"defaults", (*run).evalDefaults}, {"builtin", (*run).builtin}, {"attention", (*run).attentionStep},
	{"planes", (*run).planesStep}, {"fit1d", (*run).fit1d}, {"threads", (*run).threads},
	{"netlib", (*run).netlib}, {"memory", (*run).memory},
	{"directions", (*run).directions}, {"growth", (*run).growth}, {"latency", (*run).latency}, {"portable", (*run).portable},
	{"python", (*run).pythonPackage}, {"own", (*run).own}, {"gorgonia", (*run).stockOps},
	{"jump", (*run).jump}, {"updates", (*run).updates},
}

func split(list string) []string {
	return strings.FieldsFunc(list, func(c rune) bool { return c == ',' })
}

func within(some, all []string) bool {
	return !slices.ContainsFunc(some, func(name string) bool { return !slices.Contains(all, name) })
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	r, names := &run{ctx: ctx}, []string{}
	for _, p := range parts {
		names = append(names, p.name)
	}
	only := flag.String("only", strings.Join(names, ","), "the `parts` to run")
	flag.StringVar(&r.python, "python", testenv.PythonCommand(), "a Python with the packages of .ci/requirements.txt; SURFMOVE_PYTHON sets the default")
	flag.StringVar(&r.netlibDir, "netlib", "", "a `folder` of MPS files to solve beside GLPK and HiGHS, with fit1d among them")
	flag.StringVar(&r.netlibCSV, "netlib-csv", "", "a CSV `file` to write, with the times on each problem of -netlib")
	flag.StringVar(&r.gridsDir, "grids", "", "a `folder` with the Power Grid Library's cases of 118 and 300 buses, for the part jump")
	flag.IntVar(&r.rounds, "rounds", 3, "turns that each side takes")
	archs := flag.String("train", strings.Join(net.Architectures(), ","), "the `architectures` of the part train")
	compiled := flag.String("compile", *archs, "those `architectures` for which PyTorch also tries torch.compile")
	flag.Parse()
	chosen := split(*only)
	r.trained, r.compiled = split(*archs), split(*compiled)
	if r.rounds < 1 || flag.NArg() > 0 || !within(chosen, names) || !within(slices.Concat(r.trained, r.compiled), net.Architectures()) {
		flag.Usage()
		os.Exit(2)
	}

	r.dir, r.err = os.MkdirTemp("", "surfmove-bench-")
	_, err := kernel.Best()
	r.check(err)
	for _, p := range parts {
		if r.err == nil && slices.Contains(chosen, p.name) {
			start := time.Now()
			fmt.Fprintln(os.Stderr, "measuring", p.name)
			p.run(r)
			fmt.Fprintln(os.Stderr, "  took", time.Since(start).Round(time.Second))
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
