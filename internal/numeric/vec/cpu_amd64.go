//go:build !purego

package vec

import "golang.org/x/sys/cpu"

//go:generate go run -C _gen . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg vec
//go:generate go run ../../dev/neongen

// useAVX2 is read by each assembly routine. Where it is false, the routine hands over to its Go twin.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA
