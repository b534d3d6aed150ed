package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/problems"
)

const (
	// keptShare is how far each number moves: too little to change the rows that bind.
	keptShare   = 1e-7
	keptUpdates = 1000
)

// updates times a tracker with no network on changes that keep its rows, beside DAQP.
func (r *run) updates() {
	peers := r.newChangingTable("DAQP on updates that keep their rows")
	for _, n := range []int{10, 50} {
		in := r.instances(n, 1)[0]
		for _, change := range []struct{ kind, name string }{{"cost", "costs"}, {"rhs", "sides"}} {
			if r.err != nil {
				return
			}
			set, err := problems.Vary(in.Problem(), problems.Shares{change.kind: keptShare}, 0, true, keptUpdates)
			if err == nil {
				err = r.updatesOf(set, fmt.Sprintf("An update that keeps its rows, n=%d, new %s", n, change.name), peers)
			}
			r.check(err)
		}
	}
}

func (r *run) updatesOf(set *problems.Instances, work string, peers *table) error {
	tracker, err := alfamove.NewTracker(set.Base, alfamove.Options{})
	if err != nil {
		return err
	}
	if _, err := tracker.Update(r.ctx, alfamove.Budget{}); err != nil {
		return err
	}
	answers := make([]evaluation.Verdict, set.Len())
	ours := func() float64 {
		seconds, err := r.medianUpdate(tracker, set, answers)
		r.check(err)
		return seconds
	}
	ours()
	daqp := r.startChanging("DAQP", set, answers)
	defer daqp.close()
	best := r.race(ours, daqp.side)
	if r.err == nil {
		daqp.report(peers, work, best[0], 1)
	}
	return nil
}

// medianUpdate times taking an instance's numbers, the update and its proof. It fills in the answers.
func (r *run) medianUpdate(tracker *alfamove.Tracker, set *problems.Instances, answers []evaluation.Verdict) (_ float64, err error) {
	var values []float64
	instance, seconds := set.Base.Clone(), make([]float64, set.Len())
	for i := range seconds {
		values, err = set.Values(values, i)
		if err != nil {
			return 0, err
		}
		instance.SetNumbers(set.Numbers, values)
		began := time.Now()
		if err := tracker.SetNumbers(instance); err != nil {
			return 0, err
		}
		a, err := tracker.Update(r.ctx, alfamove.Budget{})
		seconds[i] = time.Since(began).Seconds()
		if err != nil {
			return 0, err
		}
		if a.Status != alfamove.Optimal || a.StartSteps+a.Steps+a.Pivots > 0 {
			return 0, fmt.Errorf("%s does not keep the rows of the optimum", set.Name(i))
		}
		answers[i] = evaluation.Verdict{Status: a.Status, Objective: a.Objective}
	}
	slices.Sort(seconds)
	return seconds[len(seconds)/2], nil
}
