package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/surfmove/surfmove/pkg/alfamove"
)

const (
	fit1dTarget  = time.Minute
	fit1dOptimum = -9146.3780924
)

// fit1d runs builtin:facet on the Netlib problem that takes it longest.
func (r *run) fit1d() {
	files, err := filepath.Glob(filepath.Join(r.netlibDir, "*fit1d.mps*"))
	r.check(err)
	if r.netlibDir == "" || len(files) == 0 {
		r.note("No folder with fit1d was given with -netlib, so its rows are left out.")
		return
	}
	withinTarget(r, "`solve --model builtin:facet`", []string{"solve", files[0]}, func(s struct {
		Status         alfamove.Status
		Objective      float64
		Steps, Rescues int
	}) (right bool, about string) {
		return s.Status == alfamove.Optimal && isFit1dOptimum(s.Objective), fmt.Sprintf("%d steps with %d rescues", s.Steps, s.Rescues)
	})
	eval := []string{"eval", "--threads=1", files[0]}
	withinTarget(r, "`eval --model builtin:facet`", eval, fit1dEvaluation.check)
	withinTarget(r, "`eval --model builtin:facet --rescue`", append(eval, "--rescue"), fit1dEvaluation.check)
}

type fit1dEvaluation struct {
	Policies map[string]struct {
		Gap     float64 `json:"gap_max"`
		Rescues int
	}
}

func (e fit1dEvaluation) check() (right bool, about string) {
	network, walked := e.Policies["network"]
	return walked && network.Gap <= 1e-6, fmt.Sprintf("%d rescues", network.Rescues)
}

func isFit1dOptimum(objective float64) bool {
	return agrees([]float64{fit1dOptimum}, []float64{objective}, 1e-9)
}

// withinTarget runs a command once, and gives up at twice the target. check reads what it printed.
func withinTarget[T any](r *run, command string, args []string, check func(T) (right bool, about string)) {
	surfmove := r.currentProgram()
	if r.err != nil {
		return
	}
	add := func(figure string, met bool) {
		r.addTarget(command+" on `fit1d`", figure, "", "", "", "under "+duration(fit1dTarget.Seconds()), verdict(met))
	}
	ctx, cancel := context.WithTimeout(r.ctx, 2*fit1dTarget)
	defer cancel()
	start := time.Now()
	out, err := output(ctx, onOneCore, string(surfmove), append(args, "--model=builtin:facet", "--json")...)
	elapsed := time.Since(start)
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		add("stopped after "+duration(elapsed.Seconds()), false)
		return
	}
	r.check(err)
	var printed T
	r.check(json.Unmarshal(out, &printed))
	right, about := check(printed)
	if !right {
		r.check(fmt.Errorf("%s did not reach the optimum of fit1d: %+v", command, printed))
	}
	add(duration(elapsed.Seconds())+", "+about, elapsed < fit1dTarget)
}
