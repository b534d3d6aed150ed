// Package alfamove computes the exact direction of the surface movement method, and builds a solver,
// a labeller and a tracker on it.
//
// AlFaMove (Along Faces Movement) tries all 2^k faces through a point with k active rows, and takes
// the steepest feasible one. That direction is the projection of the unit objective e onto the
// cone of the active rows, which this package finds as one non-negative least squares problem.
//
// # Where to begin
//
//   - To solve an [lp.Problem], call [Solve]. Its verdict is proved on the problem as it was written.
//     [Options] can let another policy, such as a network, choose the steps.
//   - To follow a problem that changes, make a [Tracker], change the problem through it, and call
//     [Tracker.Update].
//   - To walk a polytope yourself, give a [surface.Walker] the policy [Exact], or [Paper] for the
//     algorithm as it is published. [Projector] gives the same direction for rows alone.
//   - To make training data, walk with a [Labeller]. [Prepare] turns a problem from a file into a
//     polytope with a start, and [Prepared.Draw] gives more starts.
//
// # How Solve works
//
// On a dense problem it removes the equalities and turns bounds into rows. On a sparse one it keeps
// both, and finds the same directions from a sparse factorisation. Phase I finds a feasible point, and
// phase II walks from there to an optimum or a ray. Both use float64 and its tolerances, so their end is
// only a guess. A separate checker proves the guess, or corrects it in higher precision.
package alfamove
