package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The spare lanes of a chunk hold zeros, which are an active row of rate 0 and change no result.
func ratioTest() {
	declare("ratioTest", "func(slack, rates []float64, floor float64) (length, worst float64)")
	slack, n := slice("slack")
	rates, floor, below := base("rates"), broadcast("floor"), build.YMM()
	none, worst, least := zero(), zero(), constant("largest", math.Float64bits(math.MaxFloat64))
	build.VSUBPD(floor, none, below)
	eachChunk("all", n, func(c chunk, at place) {
		s, rate, kept, v := c.load(at(slack)), c.load(at(rates)), build.YMM(), build.YMM()
		build.VCMPPD(equal, none, s, kept)
		build.VCMPPD(greater, below, rate, v)
		build.VANDPD(v, kept, kept)
		build.VANDPD(rate, kept, v)
		build.VMAXPD(worst, v, worst)
		build.VDIVPD(rate, s, s)
		build.VANDNPD(rate, kept, rate)
		c.store(rate, at(rates))
		// A ratio that does not count becomes a NaN, which VMINPD passes over in this order.
		build.VCMPPD(notGreater, floor, rate, v)
		build.VORPD(v, s, s)
		build.VMINPD(least, s, least)
	})
	fold(least, build.VMINPD)
	fold(worst, build.VMAXPD)
	chunk(1).store(least, address(build.Return("length")))
	chunk(1).store(worst, address(build.Return("worst")))
	finish()
}

// A spare lane is a row that is reached, and its bit is shifted out.
func advanceSlacks() {
	declare("advance", "func(slack, rates []float64, length, share, limit float64) (reached uint64, near bool)")
	slack, n := slice("slack")
	rates, length, share := base("rates"), broadcast("length"), broadcast("share")
	none, least, reached := zero(), constant("largest", math.Float64bits(math.MaxFloat64)), newBitMask()
	eachChunk("all", n, func(c chunk, at place) {
		s, bound, other := c.load(at(slack)), c.load(at(rates)), build.YMM()
		build.VFNMADD231PD(length, bound, s)
		build.VMULPD(share, bound, bound)
		build.VMINPD(share, bound, bound)
		build.VMAXPD(none, bound, bound)
		build.VCMPPD(atMost, bound, s, bound)
		build.VORPD(s, bound, other) // a NaN, which VMINPD passes over in this order
		build.VMINPD(least, other, least)
		build.VANDNPD(s, bound, s)
		c.store(s, at(slack))
		reached.take(c, bound)
	})
	build.Store(reached.of(n), build.Return("reached"))
	fold(least, build.VMINPD)
	build.VUCOMISD(address(build.Param("limit")), least.AsX())
	build.SETLS(address(build.Return("near")))
	finish()
}

// A bitMask has each chunk's bits shifted in from the top, and brings them all down at the end.
type bitMask struct{ reg.GPVirtual }

func newBitMask() bitMask {
	mask := build.GP64()
	build.XORL(mask.As32(), mask.As32())
	return bitMask{mask}
}

func (m bitMask) take(c chunk, v reg.VecVirtual) {
	bits := build.GP64()
	build.VMOVMSKPD(v, bits.As32())
	build.SHLQ(operand.U8(64-c), bits)
	build.SHRQ(operand.U8(c), m.GPVirtual)
	build.ORQ(bits, m.GPVirtual)
}

// of returns the mask after n elements.
func (m bitMask) of(n reg.Register) reg.Register {
	build.MOVQ(n, reg.RCX)
	build.NEGQ(reg.RCX)
	build.SHRQ(reg.CL, m.GPVirtual)
	return m.GPVirtual
}
