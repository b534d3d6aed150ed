// Package lp holds linear programs in two forms, and draws random ones.
//
// # Problems and polytopes
//
// A [Problem] is a linear program as its author wrote it: named columns with bounds, rows with two
// sides, and an objective to minimise or maximise. Build one as a literal, or read one with package
// lpfile. Package alfamove solves it.
//
// A [Polytope] is the form that the surface movement method walks on: maximise ⟨c,x⟩ subject to
// Ax ≤ b, where each row of A has unit norm. [NewPolytope] makes one from a gonum matrix, and
// [Polytope.Problem] turns it into a Problem. An [Instance] is a polytope with a point to walk from,
// and is what packages surface and evaluate take.
//
// # Random problems
//
// A [Generator] is an endless list of instances from one or more of the [Families]. Instance i
// depends only on the generator and i, so any of them can be drawn again, in any order.
//
// # Files
//
// Package lpfile reads every format. Packages mps, cplex and mtx each handle one. All refuse a
// problem past the limits of [CheckSparseSize] as soon as they see that it is.
package lp
