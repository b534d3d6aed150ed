package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// angles takes whole registers of float32s.
func angles() {
	const terms, singles = 8, 2 * lanes
	declare("angles", "func(dst, heights, lengths []float32)")
	dst, left := slice("dst")
	heights, lengths := base("heights"), base("lengths")
	twice := func(bits uint32) uint64 { return uint64(bits)<<32 | uint64(bits) }
	signBit, quarter := constant("signs", twice(1<<31)), constant("quarterPi", twice(math.Float32bits(math.Pi/4)))
	coefficients := vectors(terms)
	for i, c := range coefficients {
		build.VBROADCASTSS(global("arcTangent").Offset(4*i), c)
	}
	while("whole", left, singles, func() {
		v := vectors(4)
		sign, t, s, sum := v[0], v[1], v[2], v[3]
		build.VANDPS(operand.Mem{Base: heights}, signBit, sign)
		build.VANDNPS(operand.Mem{Base: heights}, signBit, t)
		build.VADDPS(operand.Mem{Base: lengths}, t, s)
		build.VSUBPS(operand.Mem{Base: lengths}, t, t)
		build.VDIVPS(s, t, t)
		build.VMULPS(t, t, s)
		build.VMOVAPS(coefficients[0], sum)
		for _, c := range coefficients[1:] {
			build.VMULPS(s, sum, sum)
			build.VADDPS(c, sum, sum)
		}
		build.VMULPS(t, sum, sum)
		build.VADDPS(quarter, sum, sum)
		build.VXORPS(sign, sum, sum)
		build.VMOVUPS(sum, operand.Mem{Base: dst})
		advance(lanes, dst, heights, lengths)
	})
	finish()
}
