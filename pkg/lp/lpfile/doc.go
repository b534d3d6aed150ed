// Package lpfile reads a linear program, or a start point for it, from a file in any supported
// format: MPS, CPLEX LP or MTX.
//
// Begin with [Read], which finds the format by itself and returns an [lp.Problem] with warnings for
// the user. [Options] override the objective's sense. [ReadStart] reads a point for that problem, to
// be put in its Start field.
//
// Files may be compressed, and in any common encoding. Every error names the file and the place.
// To read from memory, call the format's own package: mps or cplex. docs/formats.md describes the
// formats.
package lpfile
