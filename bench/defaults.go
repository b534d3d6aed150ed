package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/surfmove/surfmove/pkg/surface"
)

// defaultsTarget is the most that eval may take, as a multiple of its network's own walks.
const defaultsTarget = 4

// evalDefaults sets the whole command beside the time that it reports for its network's walks.
func (r *run) evalDefaults() {
	for _, c := range []struct {
		about, model string
		problems     int
	}{
		{"an n=4 `mlp` on a `cube`", r.smallMLP(), 2000},
		{"`builtin:attention`", "builtin:attention", 200},
		{"`builtin:graph`", "builtin:graph", 500},
		{"`builtin:facet`", "builtin:facet", 2000},
	} {
		args := []string{"--model", c.model, "--problems", strconv.Itoa(c.problems)}
		exactSteps := r.exactSteps(args)
		faces, all := math.Inf(1), math.Inf(1)
		whole := r.race(func() float64 {
			e, sum := r.evaluate(r.currentProgram(), args...), 0.0
			for decoding, f := range e.Decodings {
				seconds := f.MicrosPerStep / 1e6 * (f.StepsRatio*exactSteps + float64(e.Problems))
				sum += seconds
				if decoding == surface.Faces {
					faces = min(faces, seconds)
				}
			}
			all = min(all, sum)
			return e.seconds
		})[0]
		add := func(peer string, own float64) {
			r.addTarget(fmt.Sprintf("`eval` of %s, with its defaults, %d problems", c.about, c.problems), duration(whole), peer, duration(own),
				times(whole/own)+" as long", "at most "+times(defaultsTarget), verdict(whole <= defaultsTarget*own))
		}
		add("its network's walks under `faces`", faces)
		add("its network's walks under all three decodings", all)
	}
	r.note("A network's walks take what `eval` reports for their steps. That counts a remembered answer as if it were made again, so they can take longer than the command.")
}

// exactSteps returns the steps of all exact walks of an evaluation.
func (r *run) exactSteps(args []string) (steps float64) {
	path := filepath.Join(r.dir, "walks.csv")
	r.evaluate(r.currentProgram(), append(slices.Clone(args), "--all-decodings=false", "--walks", path, "--force")...)
	file, err := os.Open(path)
	r.check(err)
	if r.err != nil {
		return 0
	}
	rows, err := csv.NewReader(file).ReadAll()
	r.check(err)
	r.check(file.Close())
	for _, row := range rows {
		if row[slices.Index(rows[0], "policy")] == "exact" {
			count, err := strconv.ParseFloat(row[slices.Index(rows[0], "steps")], 64)
			r.check(err)
			steps += count
		}
	}
	return steps
}
