package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func broadcast(parameter string) reg.VecVirtual {
	v := build.YMM()
	build.Load(build.Param(parameter), v.AsX())
	build.VBROADCASTSD(v.AsX(), v)
	return v
}

func leastRatio() {
	const notGreater = 0x1a // _CMP_NGT_UQ
	declare("leastRatioAVX2", "func(x, y []float64, floor float64) float64")
	x, left := slice("x")
	y := build.Load(build.Param("y").Base(), build.GP64())
	floor, least := broadcast("floor"), build.YMM()
	build.VBROADCASTSD(build.ConstData("largest", operand.U64(math.Float64bits(math.MaxFloat64))), least)
	take := func(load func(from operand.Mem, to reg.VecVirtual)) {
		v := vectors(3)
		load(operand.Mem{Base: x}, v[0])
		load(operand.Mem{Base: y}, v[1])
		build.VDIVPD(v[1], v[0], v[0])
		// A ratio that does not count becomes a NaN, which VMINPD passes over in this order.
		build.VCMPPD(operand.U8(notGreater), floor, v[1], v[2])
		build.VORPD(v[2], v[0], v[0])
		build.VMINPD(least, v[0], least)
	}
	while("whole", left, lanes, func() {
		take(func(from operand.Mem, to reg.VecVirtual) { build.VMOVUPD(from, to) })
		advance(lanes, x, y)
	})
	while("single", left, 1, func() {
		take(func(from operand.Mem, to reg.VecVirtual) { build.VBROADCASTSD(from, to) })
		advance(1, x, y)
	})
	other := build.YMM()
	for _, order := range []uint8{0x4e, 0xb1} {
		build.VPERMPD(operand.U8(order), least, other)
		build.VMINPD(other, least, least)
	}
	build.VZEROUPPER()
	build.Store(least.AsX(), build.ReturnIndex(0))
	build.RET()
}

func lower() {
	declare("lowerAVX2", "func(y, x []float64, shift float64)")
	y, left := slice("y")
	x := build.Load(build.Param("x").Base(), build.GP64())
	shift, v := broadcast("shift"), build.YMM()
	xm, ym := operand.Mem{Base: x}, operand.Mem{Base: y}
	while("whole", left, lanes, func() {
		build.VADDPD(xm, shift, v)
		build.VMINPD(ym, v, v)
		build.VMOVUPD(v, ym)
		advance(lanes, x, y)
	})
	while("single", left, 1, func() {
		build.VADDSD(xm, shift.AsX(), v.AsX())
		build.VMINSD(ym, v.AsX(), v.AsX())
		build.VMOVSD(v.AsX(), ym)
		advance(1, x, y)
	})
	finish()
}
