// Package repro has the elementary functions and the normal sampler that datasets depend on, with
// the same bits on every processor.
//
// The standard library's differ in the last place: some are in assembly, and the compiler fuses
// x*y + z into one rounding on ARM64 and at GOAMD64=v3. Those here round as Go 1.26's and gonum's do
// on x86-64 with FMA, where the first datasets were made, so the order of their operations is part of
// the dataset format. A conversion, as in float64(x*y) + z, is what forbids the compiler to fuse.
package repro
