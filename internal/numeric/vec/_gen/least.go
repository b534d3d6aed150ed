package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The predicates of VCMPPD.
const (
	equal      = operand.U8(0x00) // _CMP_EQ_OQ
	greater    = operand.U8(0x1e) // _CMP_GT_OQ
	atMost     = operand.U8(0x12) // _CMP_LE_OQ
	notGreater = operand.U8(0x1a) // _CMP_NGT_UQ
)

func leastRatio() {
	declare("leastRatio", "func(x, y []float64, floor float64) float64")
	x, left := slice("x")
	y, floor, least := base("y"), broadcast("floor"), constant("largest", math.Float64bits(math.MaxFloat64))
	take := func(load func(from operand.Mem, to reg.VecVirtual)) {
		v := vectors(3)
		load(operand.Mem{Base: x}, v[0])
		load(operand.Mem{Base: y}, v[1])
		build.VDIVPD(v[1], v[0], v[0])
		// A ratio that does not count becomes a NaN, which VMINPD passes over in this order.
		build.VCMPPD(notGreater, floor, v[1], v[2])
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
	finishWith(least)
}

func least() {
	declare("least", "func(x []float64) float64")
	x, left := slice("x")
	largest := math.Float64bits(math.MaxFloat64)
	even, odd, v := constant("largest", largest), constant("largest", largest), build.YMM()
	take := func(load func(from, to operand.Op), at int, into reg.VecVirtual) {
		load(element(x, at), v)
		build.VMINPD(into, v, into) // in this order it passes over a NaN
	}
	whole := func(from, to operand.Op) { build.VMOVUPD(from, to) }
	while("pairs", left, 2*lanes, func() {
		take(whole, 0, even)
		take(whole, lanes, odd)
		advance(2*lanes, x)
	})
	while("whole", left, lanes, func() {
		take(whole, 0, even)
		advance(lanes, x)
	})
	while("single", left, 1, func() {
		take(func(from, to operand.Op) { build.VBROADCASTSD(from, to) }, 0, odd)
		advance(1, x)
	})
	build.VMINPD(odd, even, even)
	fold(even, build.VMINPD)
	finishWith(even)
}

func lower() {
	declare("lower", "func(y, x []float64, shift float64)")
	y, n := slice("y")
	x, shift := base("x"), broadcast("shift")
	eachChunk("all", n, func(c chunk, at place) {
		v := c.load(at(x))
		build.VADDPD(v, shift, v)
		build.VMINPD(c.load(at(y)), v, v)
		c.store(v, at(y))
	})
	finish()
}

func maskAtMost() {
	declare("maskAtMost", "func(x []float64, limit float64) uint64")
	x, n := slice("x")
	limit, mask := broadcast("limit"), newBitMask()
	eachChunk("all", n, func(c chunk, at place) {
		v := c.load(at(x))
		build.VCMPPD(atMost, limit, v, v)
		mask.take(c, v)
	})
	build.Store(mask.of(n), build.ReturnIndex(0))
	finish()
}

func firstBelow() {
	declare("firstBelow", "func(signs, x, v []float64, t, limit float64) int")
	signs, left := slice("signs")
	x, v, t, limit := base("x"), base("v"), broadcast("t"), broadcast("limit")
	at, hits := build.GP64(), build.GP32()
	build.XORQ(at, at)
	search := func(step int, load func(from, to operand.Op)) {
		const less = operand.U8(0x11)
		r := vectors(3)
		for i, from := range []reg.Register{signs, x, v} {
			load(operand.Mem{Base: from, Index: at, Scale: 8}, r[i])
		}
		build.VMULPD(t, r[2], r[2])
		build.VSUBPD(r[2], r[1], r[1])
		build.VMULPD(r[1], r[0], r[0])
		build.VCMPPD(less, limit, r[0], r[0])
		build.VMOVMSKPD(r[0], hits)
		build.TESTL(hits, hits)
		build.JNZ(operand.LabelRef("found"))
		build.ADDQ(operand.U8(step), at)
	}
	while("whole", left, lanes, func() { search(lanes, func(from, to operand.Op) { build.VMOVUPD(from, to) }) })
	while("single", left, 1, func() { search(1, func(from, to operand.Op) { build.VBROADCASTSD(from, to) }) })
	build.MOVL(operand.U32(1), hits) // which adds nothing below
	build.Label("found")
	build.BSFL(hits, hits)
	build.ADDQ(hits.As64(), at)
	build.Store(at, build.ReturnIndex(0))
	finish()
}
