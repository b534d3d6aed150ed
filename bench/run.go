package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A run gathers the tables. Its first error sticks, and then nothing is printed.
type run struct {
	ctx                    context.Context
	python, netlibDir, dir string
	gridsDir, netlibCSV    string
	rounds                 int
	// trained lists the architectures to train, and compiled those that PyTorch also compiles.
	trained, compiled []string
	// blas is the environment that gives OpenBLAS its fastest kernels, once that is known.
	blas []string
	// current and released are the programs, once they are built.
	current, released program
	targets           table
	tables            []*table
	notes             []string
	err               error
}

func (r *run) check(err error) { r.err = cmp.Or(r.err, err) }

// race lets the sides take turns, and returns the least time of each: whatever else the machine does
// can only add to a time.
func (r *run) race(sides ...func() float64) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, len(sides))
	for range r.rounds {
		for i, side := range sides {
			r.check(r.ctx.Err())
			if r.err == nil {
				best[i] = min(best[i], side())
			}
		}
	}
	return best
}

// timed returns a side that does the work on so many threads, the garbage collector's included, and
// gives its seconds for each of the items that it returns.
func timed(threads int, work func() (items int)) func() float64 {
	return func() float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		runtime.GC()
		start := time.Now()
		items := work()
		return time.Since(start).Seconds() / float64(items)
	}
}

// repeated is timed on one thread, for work of so many items that is done again and again for a while.
func repeated(atLeast time.Duration, items int, work func()) func() float64 {
	return timed(1, func() (done int) {
		for start := time.Now(); time.Since(start) < atLeast; done += items {
			work()
		}
		return done
	})
}

// output runs a program to its end, and returns what it prints. Its progress is shown only if it fails.
func output(ctx context.Context, env []string, program string, args ...string) ([]byte, error) {
	var progress bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &progress
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %v: %w\n%s%s", program, args, err, out, &progress)
	}
	return out, nil
}

func (r *run) command(env []string, program string, args ...string) []byte {
	if r.err != nil {
		return nil
	}
	out, err := output(r.ctx, env, program, args...)
	r.check(err)
	return out
}

// agree makes sure that a peer did the same work.
func (r *run) agree(who string, ours, theirs []float64, tolerance float64) {
	if !agrees(ours, theirs, tolerance) {
		r.check(fmt.Errorf("%s gives other results than we do", who))
	}
}

func agrees(ours, theirs []float64, tolerance float64) bool {
	return slices.EqualFunc(ours, theirs, func(x, y float64) bool { return math.Abs(x-y) <= tolerance*(1+math.Abs(x)) })
}

var rateOfBenchmark = regexp.MustCompile(`([\d.]+) \w+/s`)

// benchmark returns a side that runs one of the packages' own benchmarks on one thread, and gives
// the seconds for each item of its rate. As in peers/networks.py, the best of four quarter seconds counts.
func (r *run) benchmark(pkg, name, tags string) func() float64 {
	tests := filepath.Join(r.dir, path.Base(pkg)+tags+".test")
	r.command(nil, "go", "test", "-c", "-vet=off", "-tags="+tags, "-o", tests, pkg)
	return func() float64 {
		out := r.command(nil, tests, "-test.run=^$", "-test.cpu=1", "-test.benchtime=250ms", "-test.count=4", "-test.bench="+name)
		best := 0.0
		for _, match := range rateOfBenchmark.FindAllSubmatch(out, -1) {
			rate, err := strconv.ParseFloat(string(match[1]), 64)
			r.check(err)
			best = max(best, rate)
		}
		if best == 0 {
			r.check(fmt.Errorf("%s printed no rate:\n%s", name, out))
		}
		return 1 / best
	}
}

func (r *run) instances(n, count int) (all []*lp.Instance) {
	for i := range count {
		in, err := evaluation.Spheres(n).Instance(i)
		r.check(err)
		all = append(all, in)
	}
	return all
}
