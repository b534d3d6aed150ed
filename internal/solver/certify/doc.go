// Package certify proves verdicts on a problem as its author wrote it. It is handed a guess, a point
// and the sides that hold there, and trusts none of it: a poor guess costs pivots, not soundness. It
// reads the problem's sparse rows only, and knows nothing of the walk.
//
// [Checker.Prove] takes the first of these that decides:
//
//  1. A vertex with no ties is enclosed in float64, with rigorous error bounds (enclose.go).
//  2. A sparse simplex method works in 106-bit arithmetic, and tells zero from tiny by a residue
//     modulo a prime (double.go). It estimates its own errors, and decides nothing where they matter
//     (audit.go). A small problem skips it unless it is well scaled.
//  3. The same method works in rational arithmetic if the problem is small (rational.go), and else with
//     a wider range (ranged.go) and more bits (precise.go). attempt.go chooses among these.
//
// A [Space] gives the first proof for a matrix that stays, from the walk's own factors, which it checks.
//
// No number is taken for zero because it is small. The simplex method reads 0.1 as one tenth
// (reading.go). Where the decimals are not known, as in 0.30516423771094237, it allows for their
// rounding (rounding.go), and gives no certificate that this rounding would destroy (fragile.go).
//
// Constraints are numbered with the rows first, and then the columns' bounds.
package certify
