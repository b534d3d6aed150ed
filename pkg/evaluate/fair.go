package evaluate

import (
	"cmp"
	"slices"
)

// isFair reports whether the control sees no more than the policy does. A policy that names no field,
// or one without points, is given all the active rows, and no control reads more than those.
func (c Control) isFair(o *Options) bool {
	switch {
	case !o.Field.HasPoints():
		return true
	case c.needsNoRows != nil:
		return c.needsNoRows(o)
	}
	return c.readsField
}

// rankControls fills in what the result says of the controls that walked beside the policy.
func (r *Result) rankControls(o *Options) {
	for _, c := range controls {
		// A policy of the caller's may have the name of a control that did not walk.
		if _, walked := r.Differences[c.Name]; !walked || o.Controls[c.Name] != nil {
			continue
		}
		if c.isFair(o) {
			r.FairControls = append(r.FairControls, c.Name)
		}
		if c.Name == "fista" {
			r.FISTA = o.fistaIterations()
		}
	}
	// An untrained network may be a fixed rule under another name, so it goes behind a rule that it ties with.
	if i := slices.Index(r.FairControls, "untrained"); i >= 0 {
		r.FairControls = append(slices.Delete(r.FairControls, i, i+1), "untrained")
	}
	slices.SortStableFunc(r.FairControls, func(a, b string) int { return cmp.Compare(r.Policies[b].Solved, r.Policies[a].Solved) })
	r.BestControl = r.FairControls[0] // "random" and "greedy" are fair, and the policy is at most one of them
}
