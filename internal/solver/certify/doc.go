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
// A [Space] gives the first proof for a matrix that stays. It solves with the walk's own factors, and rests no bound on them.
//
// No number is taken for zero because it is small. The simplex method reads 0.1 as one tenth
// (reading.go). Where the decimals are not known, as in 0.30516423771094237, it allows for their
// rounding (rounding.go), and gives no certificate that this rounding would destroy (fragile.go).
//
// Constraints are numbered with the rows first, and then the columns' bounds.
//
// # What each proof guarantees
//
// The enclosure is exact for the float64 data, and so is the rational proof where it holds for the
// float64 values as well as for the decimals. That serves up to 24 variables, if magnitudes span more
// than 1e9 or 106 bits leave a doubt. In the other proofs a residue modulo a 63-bit prime decides
// whether a result is zero, and errs about once in 7e18 tests. Every other number carries an estimate
// of its error, which is no rigorous bound. If one that the verdict rests on has fewer than nine
// correct digits, or underflows, the proof goes on with a wider range or up to 65,536 bits.
//
// # Rounded data
//
// If the coefficients and limits are typed decimals, the verdict is that of the decimals. They may have
// 15 digits, unless they look cut off, like 0.333333333333. A near miss that one sum leaves, like
// 0.30000000000000004, is read as 0.3. Costs of more digits are allowed their rounding.
//
// Otherwise the verdict may be that of a problem which differs in the last digits of its fractions.
// Each is allowed two roundings, and in a conflict also half a unit in its last digit. If rows are
// dependent within that, each is allowed 2e-14 of its size, or more if it was cut off. Whole numbers,
// and fractions such as 0.375, count as exact. No limit moves by more than 1e-7 in its row's own units,
// and no cost by more than 1e-9 of the largest at a time. Past 24 variables, an error of the arithmetic
// below 1e-18 of the data passes too. So such data cannot tell how a queue's weight is shared between
// two modes that a flow below 1e-16 joins.
package certify
