// Package evaluate measures a policy beside controls that use no network. Each walks the same
// problems from the same starts.
//
// The controls are "exact" (AlFaMove), "paper" (Algorithm 1 as published), "random" (a random
// ranking of the active rows), "greedy" (their ranking by ⟨aᵢ,e⟩) and, on request, "fista".
package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Options adjust [Run]. The zero value is ready.
type Options struct {
	// Name is the policy's name in the result. The default is "network".
	Name string
	// Decoding applies to the policy and to the controls that give no exact direction.
	Decoding surface.Decoding
	// Rescue takes an exact step wherever a policy stops short of the optimum.
	Rescue bool
	// FISTA, if positive, adds the control "fista" with so many iterations.
	FISTA int
	// Controls are further policies to walk beside it, by name. Each function is like Run's newPolicy.
	Controls map[string]func() surface.Policy
	// Threads is the most threads to use. The default is all.
	Threads int
	// Progress, if set, is called after each problem, on any goroutine.
	Progress func()
	// Each, if set, gets every problem's walks, the policy's first. It is called on Run's
	// goroutine, in the order of the problems, and may keep the walks.
	Each func(problem int, walks []Walk)
}

// Result holds the figures of the policy and of each control, by name.
type Result struct {
	// Problems counts the problems that were walked.
	Problems int                `json:"problems"`
	Policies map[string]Figures `json:"policies"`
}

// entrant is a policy with its name.
type entrant struct {
	name string
	new  func() surface.Policy
}

func (o *Options) entrants(newPolicy func() surface.Policy) ([]entrant, error) {
	controls := []entrant{
		{"exact", func() surface.Policy { return new(alfamove.Exact) }},
		{"paper", func() surface.Policy { return new(alfamove.Paper) }},
		{"random", func() surface.Policy { return control.Random{} }},
		{"greedy", func() surface.Policy { return control.Greedy{} }},
	}
	if o.FISTA > 0 {
		controls = append(controls, entrant{"fista", func() surface.Policy { return &control.FISTA{Iterations: o.FISTA} }})
	}
	all := append([]entrant{{cmp.Or(o.Name, "network"), newPolicy}}, controls...)
	for _, name := range slices.Sorted(maps.Keys(o.Controls)) {
		all = append(all, entrant{name, o.Controls[name]})
	}
	for i, e := range all {
		if slices.ContainsFunc(all[:i], func(other entrant) bool { return other.name == e.name }) {
			return nil, fmt.Errorf("the name %q belongs to a control", e.name)
		}
		if e.new == nil {
			return nil, fmt.Errorf("there is no policy to evaluate as %q", e.name)
		}
	}
	return all, nil
}

// problemsPerThread bounds the walks that wait to be added up. They are added in the order of the
// problems, so that rounding does not depend on the threads.
const problemsPerThread = 512

// Run walks each problem with a policy and with the controls. Each thread calls newPolicy for a
// policy of its own, whose advice must depend on the point alone: it is also asked at the points of
// the exact path. Only the timings depend on the number of threads, and memory does not grow with
// the number of problems. An error from the policy ends the run.
func Run(ctx context.Context, newPolicy func() surface.Policy, problems Problems, o Options) (*Result, error) {
	if problems.Count < 1 || problems.Get == nil {
		return nil, ErrNoProblems
	}
	if err := o.Decoding.Validate(); err != nil {
		return nil, err
	}
	entrants, err := o.entrants(newPolicy)
	if err != nil {
		return nil, err
	}

	tallies := make([]tally, len(entrants))
	waiting := make([][]Walk, min(problems.Count, problemsPerThread*parallel.Threads(o.Threads)))
	for first := 0; first < problems.Count; first += len(waiting) {
		waiting = waiting[:min(len(waiting), problems.Count-first)]
		err := parallel.Each(ctx, len(waiting), o.Threads, func() func(context.Context, int) error {
			j := newJudge(entrants, &o)
			return func(ctx context.Context, i int) (err error) {
				waiting[i], err = j.compare(ctx, problems, first+i)
				if o.Progress != nil {
					o.Progress()
				}
				return err
			}
		})
		if err != nil {
			return nil, err
		}
		for i, walks := range waiting {
			for p := range walks {
				tallies[p].add(&walks[p])
			}
			if o.Each != nil && walks != nil {
				o.Each(first+i, walks)
			}
		}
	}

	result := &Result{Problems: tallies[0].walks, Policies: map[string]Figures{}}
	if result.Problems == 0 {
		return nil, ErrNoProblems
	}
	for p, e := range entrants {
		result.Policies[e.name] = tallies[p].figures(tallies[1].steps, o.Rescue)
	}
	return result, nil
}
