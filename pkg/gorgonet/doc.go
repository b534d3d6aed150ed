// Package gorgonet connects a network that you write with Gorgonia's own ops to surfmove's datasets
// and to the walk.
//
// [Batches] streams a dataset as tensors of one fixed shape, to bind to your input nodes with
// [gorgonia.Let]. Train with any of Gorgonia's solvers. Then name the input and the output in a
// [Graph], and [NewPolicy] makes a [surface.Policy] of it, for a [surface.Walker] or for the package
// evaluate.
//
// Gorgonia has two traps. Inputs of one shape become a single node unless their names differ. And a
// machine that is not Reset between runs returns its old results, without an error.
package gorgonet
