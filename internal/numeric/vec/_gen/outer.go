package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func addOuter() {
	declare("addOuter", "func(m, coef, x []float64)")
	m := build.Load(build.Param("m").Base(), build.GP64())
	coef, rows := slice("coef")
	x, n := slice("x")
	stride := bytesOf(n)
	while("rows", rows, 1, func() {
		bits, c, sum := build.GP64(), build.YMM(), build.YMM()
		build.MOVQ(operand.Mem{Base: coef}, bits)
		build.SHLQ(operand.U8(1), bits) // so that −0 is zero too
		ifTail("next", bits, func() {
			row, xp, left := clone(m), clone(x), clone(n)
			build.VBROADCASTSD(operand.Mem{Base: coef}, c)
			while("columns", left, lanes, func() {
				build.VMOVUPD(operand.Mem{Base: row}, sum)
				build.VFMADD231PD(operand.Mem{Base: xp}, c, sum)
				build.VMOVUPD(sum, operand.Mem{Base: row})
				advance(lanes, row, xp)
			})
		})
		advance(1, coef)
		build.ADDQ(stride, m)
	})
	finish()
}

func combineSums() {
	declare("combineSums", "func(high, low, coef, m []float64)")
	highs, n := slice("high")
	lows := build.Load(build.Param("low").Base(), build.GP64())
	coef, rows := slice("coef")
	m := build.Load(build.Param("m").Base(), build.GP64())
	while("rows", rows, 1, func() {
		hp, lp, left, c := clone(highs), clone(lows), clone(n), build.YMM()
		build.VBROADCASTSD(operand.Mem{Base: coef}, c)
		while("columns", left, lanes, func() {
			total, lost := addExactly(chunk(lanes).load(operand.Mem{Base: hp}), c, chunk(lanes).load(operand.Mem{Base: m}))
			build.VADDPD(operand.Mem{Base: lp}, lost, lost)
			build.VMOVUPD(total, operand.Mem{Base: hp})
			build.VMOVUPD(lost, operand.Mem{Base: lp})
			advance(lanes, hp, lp, m)
		})
		advance(1, coef)
	})
	finish()
}

// addExactly returns high + a·x, and what its rounding has lost. It overwrites x.
func addExactly(high, a, x reg.VecVirtual) (total, lost reg.VecVirtual) {
	v := vectors(4)
	product, taken, total, lost := v[0], v[1], v[2], v[3]
	build.VMULPD(a, x, product)
	build.VFMSUB213PD(product, a, x)
	build.VADDPD(product, high, total)
	build.VSUBPD(high, total, taken)
	build.VSUBPD(taken, total, lost)
	build.VSUBPD(lost, high, lost)
	build.VSUBPD(taken, product, product)
	build.VADDPD(product, lost, lost)
	build.VADDPD(x, lost, lost)
	return total, lost
}
