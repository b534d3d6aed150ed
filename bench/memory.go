package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/internal/solver/sparsewalk"
	"github.com/surfmove/surfmove/pkg/lp"
)

// production plans ten products over many periods. What is made or stored meets each period's demand,
// and three machines limit what can be made.
func production(periods int) *lp.Problem {
	const products, machines = 10, 3
	rng, p := rand.New(rand.NewPCG(1, 1)), &lp.Problem{Name: fmt.Sprint(periods, " periods")}
	for period := range periods {
		capacities := make([]lp.Row, machines)
		for range products {
			made, demand := len(p.Columns), 10*rng.Float64()
			p.Columns = append(p.Columns, lp.Column{Cost: 1 + rng.Float64(), Upper: math.Inf(1)}, lp.Column{Cost: 0.1 * rng.Float64(), Upper: 30})
			balance := lp.Row{Lower: demand, Upper: demand, Terms: []lp.Term{{Column: made, Value: 1}, {Column: made + 1, Value: -1}}}
			if period > 0 {
				balance.Terms = append(balance.Terms, lp.Term{Column: made + 1 - 2*products, Value: 1})
			}
			p.Rows = append(p.Rows, balance)
			for i := range capacities {
				hours := lp.Term{Column: made, Value: 0.5 + rng.Float64()}
				capacities[i] = lp.Row{Lower: math.Inf(-1), Upper: capacities[i].Upper + 1.2*demand*hours.Value, Terms: append(capacities[i].Terms, hours)}
			}
		}
		p.Rows = append(p.Rows, capacities...)
	}
	return p
}

// memory counts all that a solve allocates, which bounds its peak and does not depend on the collector.
func (r *run) memory() {
	t := r.newTable("Memory on a sparse family (production plans)", "Rows", "Columns", "Nonzeros", "In the factors", "Allocated", "For each of both", "Time")
	count := func(n int) string { return humanize.Comma(int64(n)) }
	for _, periods := range []int{50, 500} {
		p := production(periods)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		seconds := r.solver([]*lp.Problem{p}, make([]float64, 1))()
		runtime.ReadMemStats(&after)
		allocated := after.TotalAlloc - before.TotalAlloc

		w := sparsewalk.New(p, sparsewalk.Balanced)
		_, err := w.FindStart(r.ctx, nil)
		r.check(err)
		_, _, err = w.Walk(r.ctx, math.MaxInt, nil)
		r.check(err)
		t.add(count(len(p.Rows)), count(len(p.Columns)), count(p.Nonzeros()), count(w.FactorNonzeros()),
			humanize.Bytes(allocated), humanize.Bytes(allocated/uint64(p.Nonzeros()+w.FactorNonzeros())), duration(seconds))
	}
}
