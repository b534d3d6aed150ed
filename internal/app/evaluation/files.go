package evaluation

import (
	"context"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/lp"
)

// File is a user's problem and, after an evaluation, how each policy did on its first walk.
type File struct {
	Path string `json:"file"`
	// Skipped says why it was not walked.
	Skipped string `json:"skipped,omitempty"`
	// Status is the solver's, if it was skipped for having no optimum, or nothing but optima.
	Status alfamove.Status `json:"status,omitempty"`
	*Walked

	Problem *lp.Problem `json:"-"`
}

// Walked describes a file that was walked.
type Walked struct {
	// Dim and Rows are those of the method's form.
	Dim  int `json:"dim"`
	Rows int `json:"rows"`
	// Optimum is certified, and in the file's own sense.
	Optimum float64 `json:"optimum"`
	// Note says how it was changed so that float64 can walk it, if it was.
	Note string `json:"note,omitempty"`
	// Start is set if the usual start was optimal, and says what was done about that.
	Start    string                   `json:"start,omitempty"`
	Policies map[string]evaluate.Walk `json:"policies"`
}

// prepare brings the file to the method's form, or notes why the model cannot walk it.
func (f *File) prepare(ctx context.Context, fits func(dim int) error) (evaluate.Problem, error) {
	prepared, err := alfamove.Prepare(ctx, f.Problem)
	if err == nil {
		err = fits(prepared.Dim())
	}
	if err == nil && prepared.Level(ctx) {
		f.Status = alfamove.Optimal
		err = fmt.Errorf("its objective is %.10g at every feasible point, so no policy has a step to take", prepared.Solution.Objective)
	}
	if err != nil {
		f.Skipped = err.Error()
		if noOptimum, ok := errors.AsType[*alfamove.NoOptimumError](err); ok {
			f.Status = noOptimum.Status
		}
		return evaluate.Problem{}, ctx.Err()
	}
	f.Walked = &Walked{Dim: prepared.Dim(), Rows: prepared.Rows(), Optimum: prepared.Solution.Objective, Note: prepared.Note}
	optimum := prepared.Optimum
	return evaluate.Problem{Instance: f.belowOptimum(ctx, prepared), Optimum: &optimum}, nil
}

// belowOptimum returns the problem with a start that leaves a policy something to do, if it finds one.
func (w *Walked) belowOptimum(ctx context.Context, p *alfamove.Prepared) *lp.Instance {
	const tries = 16
	if !alfamove.StartsAtOptimum(ctx, &p.Instance) {
		return &p.Instance
	}
	for i := range tries {
		in, err := p.Draw(0, i, 0)
		if err == nil && !alfamove.StartsAtOptimum(ctx, in) {
			w.Start = "its start is already optimal, so the walks begin at a random point of its surface"
			return in
		}
	}
	w.Start = "every start that was tried is already optimal, so it counts as solved by every policy and tells nothing of any"
	return &p.Instance
}

func (f *File) record(walks []evaluate.Walk) {
	f.Policies = map[string]evaluate.Walk{}
	for _, w := range walks {
		w.Cosines = nil
		f.Policies[w.Policy] = w
	}
}
