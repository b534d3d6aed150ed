package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// eliminate keeps a strip of y in registers while it goes down the rows.
func eliminate() {
	const strip = 8
	declare("eliminate", "func(y, m []float64, at, stride int)")
	y, left := slice("y")
	m, size := slice("m")
	stride, at := bytesOf(build.Load(build.Param("stride"), build.GP64())), bytesOf(build.Load(build.Param("at"), build.GP64()))
	size = bytesOf(size)
	build.ADDQ(m, at)
	build.SHRQ(operand.U8(2), left)

	pass := func(name string, width int) {
		sums, offset, c := vectors(width), build.GP64(), build.YMM()
		for i, s := range sums {
			build.VMOVUPD(element(y, lanes*i), s)
		}
		build.XORL(offset.As32(), offset.As32())
		row := clone(m)
		build.Label(name)
		build.VBROADCASTSD(operand.Mem{Base: at, Index: offset, Scale: 1}, c)
		for i, s := range sums {
			build.VFNMADD231PD(element(row, lanes*i), c, s)
		}
		build.ADDQ(stride, row)
		build.ADDQ(stride, offset)
		build.CMPQ(offset, size)
		build.JL(operand.LabelRef(name))
		for i, s := range sums {
			build.VMOVUPD(s, element(y, lanes*i))
		}
	}
	build.TESTQ(size, size)
	build.JZ(operand.LabelRef("done"))
	while("strips", left, strip, func() {
		pass("strip", strip)
		advance(strip*lanes, y, m)
	})
	branch("width", left, 0, strip-1, func(width int) {
		if width > 0 {
			pass(fmt.Sprint("rows", width), width)
		}
		build.JMP(operand.LabelRef("done"))
	})
	build.Label("done")
	finish()
}
