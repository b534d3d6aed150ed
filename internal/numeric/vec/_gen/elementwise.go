package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func scale() {
	declare("scale", "func(x []float64, s float64)")
	x, n := slice("x")
	s := broadcast("s")
	eachChunk("all", n, func(c chunk, at place) {
		v := c.load(at(x))
		build.VMULPD(s, v, v)
		c.store(v, at(x))
	})
	finish()
}

// addProduct adds s·x to y, in one rounding if fused.
func addProduct(fused bool, y, s, x reg.VecVirtual) {
	if fused {
		build.VFMADD231PD(s, x, y)
		return
	}
	build.VMULPD(s, x, x)
	build.VADDPD(x, y, y)
}

func addScaledLoop(name string, fused bool, y, x, n reg.Register, s reg.VecVirtual) {
	eachChunk(name, n, func(c chunk, at place) {
		sum := c.load(at(y))
		addProduct(fused, sum, s, c.load(at(x)))
		c.store(sum, at(y))
	})
}

func addScaled() {
	declare("addScaled", "func(y []float64, s float64, x []float64)")
	y, n := slice("y")
	x, s := base("x"), broadcast("s")
	build.CMPQ(n, operand.U8(longLength))
	build.JGE(operand.LabelRef("fuse"))
	addScaledLoop("short", false, y, x, n, s)
	finish()
	build.Label("fuse")
	addScaledLoop("long", true, y, x, n, s)
	finish()
}

func maxAbs() {
	declare("maxAbs", "func(x []float64) float64")
	x, n := slice("x")
	magnitude, largest := constant("magnitude", math.MaxInt64), zero()
	eachChunk("all", n, func(c chunk, at place) {
		v := c.load(at(x))
		build.VANDPD(magnitude, v, v)
		build.VMAXPD(largest, v, largest) // in this order it passes over a NaN
	})
	fold(largest, build.VMAXPD)
	finishWith(largest)
}

func round() {
	declare("round", "func(dst []float32, x []float64)")
	x, n := slice("x")
	dst := base("dst")
	eachChunk("all", n, func(c chunk, at place) { c.storeRounded(c.load(at(x)), at(dst)) })
	finish()
}

func rotate() {
	declare("rotate", "func(x, y []float64, c, s float64)")
	x, n := slice("x")
	y, cos, sin := base("y"), broadcast("c"), broadcast("s")
	eachChunk("all", n, func(c chunk, at place) {
		oldX, oldY, newX, newY := c.load(at(x)), c.load(at(y)), build.YMM(), build.YMM()
		build.VMULPD(cos, oldX, newX)
		build.VMULPD(cos, oldY, newY)
		build.VFMADD231PD(sin, oldY, newX)
		build.VFNMADD231PD(sin, oldX, newY)
		c.store(newX, at(x))
		c.store(newY, at(y))
	})
	finish()
}

// backSubstitute carries the next unknown in a register, so that each division need not wait for memory.
func backSubstitute() {
	declare("backSubstitute", "func(x, r []float64, stride int)")
	x, j := slice("x")
	stride, column := bytesOf(build.Load(build.Param("stride"), build.GP64())), build.GP64()
	build.DECQ(j)
	build.JL(operand.LabelRef("done"))
	build.MOVQ(stride, column)
	build.IMULQ(j, column)
	build.ADDQ(base("r"), column)
	xj, rj := operand.Mem{Base: x, Index: j, Scale: 8}, operand.Mem{Base: column, Index: j, Scale: 8}
	next, sign, none, factor := chunk(1).load(xj), constant("sign", 1<<63), zero(), build.YMM()

	build.Label("column")
	build.VUCOMISD(none.AsX(), next.AsX())
	build.JNE(operand.LabelRef("divide"))
	build.JPS(operand.LabelRef("divide"))
	build.VMOVSD(next.AsX(), xj)
	build.DECQ(j)
	build.JL(operand.LabelRef("done"))
	build.VMOVSD(xj, next.AsX())
	build.SUBQ(stride, column)
	build.JMP(operand.LabelRef("column"))

	build.Label("divide")
	build.VDIVSD(rj, next.AsX(), next.AsX())
	build.VMOVSD(next.AsX(), xj)
	build.VXORPD(sign.AsX(), next.AsX(), factor.AsX())
	build.DECQ(j)
	build.JL(operand.LabelRef("done"))
	build.VMOVSD(xj, next.AsX())
	build.CMPQ(j, operand.U8(longLength-1))
	build.JGE(operand.LabelRef("fuse"))
	eliminate := func(name string, fused bool) {
		all := build.YMM()
		addProduct(fused, next, factor, chunk(1).load(rj))
		build.VBROADCASTSD(factor.AsX(), all)
		addScaledLoop(name, fused, x, column, j, all)
		build.SUBQ(stride, column)
		build.JMP(operand.LabelRef("column"))
	}
	eliminate("short", false)
	build.Label("fuse")
	eliminate("long", true)
	build.Label("done")
	finish()
}
