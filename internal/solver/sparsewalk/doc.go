// Package sparsewalk walks a sparse problem by the surface movement method. Each step goes along the
// projection of the objective onto the cone of the active sides, as in package alfamove, and from the
// same point and in the problem's own units both take the same path. Only the linear algebra differs.
//
// Make a [Walker] with [New], give it a point with [Walker.FindStart], [Walker.FindCorner] or
// [Walker.StandAt], and call [Walker.Walk]. Its end is a guess in float64, which package certify must
// prove, so nothing that goes wrong here can spoil a verdict.
//
// # One step
//
// A row or bound binds if it has a multiplier in the projection. With y for the multipliers of the rows
// and z for those of the bounds, the direction d and the rows' rates r solve
//
//	d + z + Aᵀy = e
//	Ad − r      = 0
//
// Where a constraint binds, its rate is zero and its multiplier is unknown. Elsewhere it is the other way
// round. So the system is square, and one of its columns changes when a constraint binds or leaves
// (face.go). Package sparse updates its LU factors. Where many constraints leave at once, as at the first
// point, it factors anew (settle.go).
//
//   - A binding bound only fixes its variable, so the elimination spans the binding rows and the free variables.
//   - An equality binds as soon as d would violate it, and stays binding. One that depends on others never binds.
//   - AAᵀ is never formed, so a dense column does not fill the factors.
//   - The projection sees all active sides at once (project.go). So at a degenerate vertex no step has the
//     length zero, though finding it may take many changes of the binding set.
//
// # Rounding
//
// d is corrected by its residual after each new factorisation, and whenever it has shrunk a thousandfold.
// If the factors lose too many digits, they are made again with stricter pivots. If a projection stops
// gaining, its tolerances are widened, and then it is begun again. If the whole walk fails with
// [ErrRounding], package alfamove tries another from the nearest start and in other units, and last the
// dense one. If the problem is too large for that, the checker finishes by simplex steps.
//
// # The start
//
// The same projection finds the first feasible point, with the distances to all sides for limits, and
// takes no notice of the objective. [Walker.FindStart] projects a given point. [Walker.FindCorner]
// projects one that lies behind the bounds, so that few variables leave theirs. Unless the problem
// is wide, it first binds a triangular set of equalities at once.
//
// # Units
//
// The angles, and so the path, depend on the variables' units. [Balanced] ones are powers of two that bring
// the columns near to unit length. After a corner start in a wide problem, dear columns get smaller ones.
//
// # Cost
//
// A walk takes up to about one step for each variable, and two to four changes of the binding set for
// each step; a very degenerate problem takes ten or more. Each change reads most of the factors, so ten
// times the size takes up to a hundred times as long. The factors fill most on faces of a high dimension.
package sparsewalk
