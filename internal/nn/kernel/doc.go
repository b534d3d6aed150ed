// Package kernel holds the float32 arithmetic that the networks are made of. It knows no
// architecture: an op that only one of them needs is in that architecture's package.
//
// [Device] is the one interface between a network and its hardware. [CPU]
// implements it four ways, chosen at run time: AVX-512, AVX2, NEON and portable Go.
// Each assembly routine has a Go twin that defines it and is tested against it.
// The assembly for x86-64 is written by the avo program in _gen, and that for ARM64 by
// internal/dev/neongen.
package kernel

//go:generate go run -C _gen . ..
//go:generate go run ../../dev/neongen
