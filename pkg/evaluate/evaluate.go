package evaluate

import (
	"context"
	"slices"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Options adjust [Run]. The zero value is ready.
type Options struct {
	// Name is the policy's name in the result. The default is "network".
	Name string
	// Decoding applies to the policy and to the controls that give no exact direction.
	Decoding surface.Decoding
	// AllDecodings walks the policy under the other decodings too.
	AllDecodings bool
	// Rescue takes an exact step wherever a policy stops short of the optimum.
	Rescue bool
	// FISTA, if positive, adds the control "fista" with so many iterations.
	FISTA int
	// Field is what the policy reads, if it reads an image, and Looks how many looks it may add. A
	// field with points adds the control "visible". A Dim of 0 stands for that of each problem.
	Field field.Spec
	Looks int
	// Untrained, if set, adds the control "untrained". It is like Run's newPolicy.
	Untrained func() surface.Policy
	// With adds members of [Controls] by name.
	With []string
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
	// Differences compares the policy with each of the others.
	Differences map[string]Difference `json:"differences"`
	// FairControls names the controls that see no more than the policy does, from the one that solves
	// most. That one is the BestControl, which the policy must beat to have added anything.
	FairControls []string `json:"fair_controls"`
	BestControl  string   `json:"best_control"`
	// FISTA is the number of iterations of the control "fista", if that walked.
	FISTA int `json:"fista_iterations,omitempty"`
	// Decodings holds the policy's figures under each decoding, if Options.AllDecodings is set.
	Decodings map[surface.Decoding]Figures `json:"decodings,omitempty"`
}

// problemsPerThread bounds the walks that wait to be added up. They are added in the order of the
// problems, so that rounding does not depend on the threads.
// With few problems for each task, the last and smallest batches of a block would take much of its time.
const problemsPerThread, problemsPerTask = 512, 8

// Run walks each problem with a policy and with the controls. Each thread calls newPolicy for a
// policy of its own, whose advice must depend on the point alone: it is also asked at the points of
// the exact path. Only the timings depend on the number of threads, and memory does not grow with
// the number of problems. An error from the policy ends the run. With a nil newPolicy, the control
// that Options.Name names takes the policy's place.
//
// Given the policy from a model's Batched method, each thread walks many small problems at once, and
// calls newPolicy for each of them. Only the timings change.
func Run(ctx context.Context, newPolicy func() surface.Policy, problems Problems, o Options) (*Result, error) {
	if problems.Count < 1 || problems.Get == nil {
		return nil, ErrNoProblems
	}
	if err := o.Decoding.Validate(); err != nil {
		return nil, err
	}
	policies, err := o.policies(newPolicy)
	if err != nil {
		return nil, err
	}

	distinct := slices.IndexFunc(policies, func(p namedPolicy) bool { return p.repeat })
	if distinct < 0 {
		distinct = len(policies)
	}
	exact := slices.IndexFunc(policies, func(p namedPolicy) bool { return p.name == "exact" })
	tallies, pairs := make([]tally, len(policies)), make([]pairTally, len(policies))
	workers := make([]worker, min(parallel.Threads(o.Threads), problems.Count))
	var waiting [][]Walk
	for first := 0; first < problems.Count; first += len(waiting) {
		waiting = make([][]Walk, min(problems.Count-first, max(problemsPerThread, problemsPerTask*len(workers[0].evaluators))*len(workers)))
		b := &block{problems: problems, first: first, walks: waiting, progress: o.Progress}
		err := parallel.Each(ctx, len(workers), len(workers), func() func(context.Context, int) error {
			return func(ctx context.Context, i int) error {
				workers[i].driver.Threads = len(workers)
				workers[i].prepare(policies, &o, problems.Count/len(workers))
				return workers[i].walk(ctx, b)
			}
		})
		if err != nil {
			return nil, err
		}
		for i, walks := range waiting {
			for p := range walks {
				tallies[p].add(&walks[p])
				pairs[p].add(&walks[0], &walks[p])
			}
			if o.Each != nil && walks != nil {
				o.Each(first+i, walks[:distinct])
			}
		}
	}

	result := &Result{Problems: tallies[0].walks, Policies: map[string]Figures{}, Differences: map[string]Difference{}}
	if result.Problems == 0 {
		return nil, ErrNoProblems
	}
	if o.AllDecodings {
		result.Decodings = map[surface.Decoding]Figures{}
	}
	for p, policy := range policies {
		figures := tallies[p].figures(tallies[exact].steps, o.Rescue)
		if !policy.repeat {
			result.Policies[policy.name] = figures
		}
		if !policy.repeat && p > 0 {
			result.Differences[policy.name] = pairs[p].difference()
		}
		if o.AllDecodings && (p == 0 || policy.repeat) {
			result.Decodings[policy.decoding] = figures
		}
	}
	result.rankControls(&o)
	return result, nil
}
