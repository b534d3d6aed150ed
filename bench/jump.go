package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/dev/lpsets"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
)

const (
	jumpTraining, jumpTest = 100_000, 1000
	// jumpBudget is for labelling and training, on two threads.
	jumpBudget  = 5 * time.Minute
	highsTarget = 10
)

// A jumpSet has its targets: how much faster than the best other start, and than DAQP. It is the masses, or a grid.
type jumpSet struct {
	name, grid   string
	starts, daqp float64
}

var jumpSets = []jumpSet{
	{"dispatch, 118 buses", "pglib_opf_case118_ieee.m", 1.5, 2.5},
	{"dispatch, 300 buses", "pglib_opf_case300_ieee.m", 2.5, 4},
	{"four masses", "", 3, 5},
}

// jump trains a network for each set, and sets its median latency beside the other starts and the peers.
func (r *run) jump() {
	starts := r.newTable("Starts on 1,000 unseen instances", "Set", "Start", "Steps", "Median", "99th percentile", "Maximum")
	peers := r.newChangingTable("Peers on those instances")
	for _, s := range jumpSets {
		set := lpsets.Masses(4, 10)
		if s.grid != "" && r.gridsDir == "" {
			r.note("The rows of dispatch are left out: they need -grids.")
			continue
		}
		if s.grid != "" {
			text, err := os.ReadFile(filepath.Join(r.gridsDir, s.grid))
			r.check(err)
			set, err = lpsets.Dispatch(string(text))
			r.check(err)
		}
		if r.err == nil {
			r.check(r.jumpOn(s, set, starts, peers))
		}
	}
}

func (r *run) trainJump(name string, training *problems.Instances) (request evaluation.StartsRequest, err error) {
	began, data := time.Now(), filepath.Join(r.dir, "whole")
	settings, err := dataset.Settings{Field: field.Spec{Kind: field.Whole}}.Use(training)
	if err != nil {
		return request, err
	}
	if _, err := dataset.Generate(r.ctx, data, settings, dataset.Options{Threads: 2, Force: true}); err != nil {
		return request, err
	}
	request.Model, err = net.Train(r.ctx, net.Options{Data: []string{data}, Threads: 2})
	if err != nil {
		return request, err
	}
	r.target("Labelling and training, "+name, "the limit", time.Since(began).Seconds(), jumpBudget.Seconds(), 1, duration)
	request.Like, err = dataset.Open(data)
	return request, err
}

func (r *run) jumpOn(s jumpSet, set lpsets.Set, starts, peers *table) error {
	all, err := tableOf(set, jumpTraining+jumpTest)
	if err != nil {
		return err
	}
	request, err := r.trainJump(s.name, all.Slice(0, jumpTraining))
	if err != nil {
		return err
	}
	test := all.Slice(jumpTraining, all.Len())
	request.Set, request.Problems = test, test.Len()
	request.Fewer = []int{256, 4096}
	// Each start keeps the turn in which its median was least.
	best := map[string]*evaluation.Start{}
	var result *evaluation.Starts
	ours := timed(1, func() int {
		result, err = evaluation.CompareStarts(r.ctx, request)
		r.check(err)
		if err != nil {
			return 1
		}
		for name, start := range result.Policies {
			if best[name] == nil || start.MicrosMedian < best[name].MicrosMedian {
				best[name] = start
			}
			if start.Agreed != test.Len() {
				r.check(fmt.Errorf("%s: the start %s has other answers than the cold one", s.name, name))
			}
		}
		return 1
	})
	ours()
	if r.err != nil {
		return r.err
	}
	answers := result.Policies[evaluation.Network].Answers
	daqp, highs := r.startChanging("DAQP", test, answers), r.startChanging("HiGHS", test, answers)
	defer daqp.close()
	defer highs.close()
	r.race(ours, daqp.side, highs.side)
	if r.err != nil {
		return r.err
	}

	median := func(name string) float64 { return best[name].MicrosMedian / 1e6 }
	nearest := median(evaluation.Nearest)
	for _, name := range result.Order {
		if strings.HasPrefix(name, evaluation.Nearest) {
			nearest = min(nearest, median(name))
		}
		c := best[name]
		starts.add(s.name, name, fmt.Sprintf("%.1f", c.StepsMean), duration(median(name)), duration(c.MicrosP99/1e6), duration(c.MicrosMax/1e6))
	}
	work, network := "A jump, "+s.name, median(evaluation.Network)
	r.target(work, "the best of `cold`, `last` and `usual`", network, min(median(evaluation.Cold), median(evaluation.Last), median(evaluation.Usual)), s.starts, duration)
	r.target(work, "`nearest`, at its best number of instances", network, nearest, 1, duration)
	r.target(work+", 99th percentile", "`last`", best[evaluation.Network].MicrosP99/1e6, best[evaluation.Last].MicrosP99/1e6, 1, duration)
	daqp.report(peers, work, network, s.daqp)
	highs.report(peers, work, network, highsTarget)
	return nil
}

// tableOf returns the first count instances of s. The sets vary only costs and the sides of equalities.
func tableOf(s lpsets.Set, count int) (*problems.Instances, error) {
	var numbers []lp.Number
	first := s.Instance(0)
	for j, column := range first.Columns {
		if column != s.Base.Columns[j] {
			numbers = append(numbers, lp.Number{Kind: lp.Cost, Index: j})
		}
	}
	for i, row := range first.Rows {
		if row.Upper != s.Base.Rows[i].Upper {
			numbers = append(numbers, lp.Number{Kind: lp.BothSides, Index: i})
		}
	}
	values := make([]float64, 0, count*len(numbers))
	for i := range count {
		p := s.Instance(i)
		for _, n := range numbers {
			values = append(values, p.Number(n))
		}
	}
	return problems.NewInstances(s.Base, numbers, values)
}
