package alfamove

import (
	"context"
	"errors"
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
)

// ErrOneMatrix refuses a change of the matrix in a tracker that [Tracker.Jumps].
var ErrOneMatrix = errors.New("the model knows one matrix, so only costs, bounds and sides can change")

// Jumps reports whether t starts its updates by the scores of a [Jumper].
func (t *Tracker) Jumps() bool { return t.score != nil }

// jumps reports whether the policy is a Jumper with scores for p. It fails for one that knows another LP.
func jumps(p *lp.Problem, options Options) (bool, error) {
	jumper, ok := options.Policy.(Jumper)
	if !ok {
		return false, nil
	}
	if err := p.Validate(); err != nil {
		return false, err
	}
	_, score, err := jumper.NewScorer(p)
	return score != nil, err
}

// solveByJump is Solve as a tracker's first update.
func solveByJump(ctx context.Context, p *lp.Problem, options Options) (*Solution, error) {
	if options.KeepPath {
		return nil, errors.New("a model that jumps comes to the optimum from outside the polytope, so there is no path to keep")
	}
	t, err := NewTracker(p, options)
	if err != nil {
		return nil, err
	}
	if _, err := t.Update(ctx, Budget{Steps: options.MaxSteps}); err != nil {
		return t.answer.counts(), err
	}
	s := t.answer.Solution
	switch {
	case s.Status.Verdict():
	case options.MaxSteps == 0:
		s.Status = Unverified
	case t.spent(s.Steps):
		s.Status, s.Reason = StepLimit, fmt.Sprintf("the limit of %s was reached", english.Plural(options.MaxSteps, "step", ""))
	default: // a budget keeps a tracker from its last resort
		return Solve(ctx, p, Options{MaxSteps: options.MaxSteps})
	}
	return &s, nil
}
