package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func splitDense() {
	declareShort("splitDense", "func(rest, coords, q, v, work []float64, kept float64) float64", "rest", 1)
	rest, n := slice("rest")
	firstCoord, k := slice("coords")
	firstRow, from, square := base("q"), base("v"), build.YMM()
	branch("length", n, 1, longLength-1, func(n int) {
		v := loadShort(n, from)
		left := v.clone()
		pass := func(name string, v short, adds bool) {
			q, coords := clone(firstRow), clone(firstCoord)
			while(fmt.Sprint(name, n), clone(k), 1, func() {
				row := loadShort(n, q)
				c := row.rowDot(v)
				for i, r := range row.regs {
					build.VFNMADD231PD(c, r, left.regs[i])
				}
				if adds {
					build.VADDSD(element(coords, 0), c.AsX(), c.AsX())
				}
				chunk(1).store(c, element(coords, 0))
				advance(1, coords)
				advance(n, q)
			})
			left.store(rest)
			build.VMOVAPD(left.dot(left), square)
		}
		enough := v.dot(v).AsX()
		build.VMULSD(address(build.Param("kept")), enough, enough)
		pass("first", v, false)
		build.VUCOMISD(enough, square.AsX())
		build.JCC(operand.LabelRef("done")) // not for a NaN
		pass("second", left.clone(), true)
		build.JMP(operand.LabelRef("done"))
	})
	build.Label("done")
	build.VSQRTSD(square.AsX(), square.AsX(), square.AsX())
	finishWith(square)
}

func copyShort() {
	declareShort("copyShort", "func(dst, x []float64)", "dst", 0)
	dst, n := slice("dst")
	x := base("x")
	eachChunk("all", n, func(c chunk, at place) { c.store(c.load(at(x)), at(dst)) })
	finish()
}

func normalize() {
	declareShort("normalize", "func(x []float64, low, high float64) float64", "x", 1)
	x, n := slice("x")
	norm, factor := build.YMM(), constant("one", math.Float64bits(1))
	branch("length", n, 1, longLength-1, func(n int) {
		v := loadShort(n, x)
		squares := v.dot(v).AsX()
		build.VSQRTSD(squares, squares, norm.AsX())
		build.VUCOMISD(address(build.Param("low")), norm.AsX())
		build.JLS(operand.LabelRef("done")) // for a NaN too
		build.VUCOMISD(address(build.Param("high")), norm.AsX())
		build.JCC(operand.LabelRef("done"))
		build.VDIVSD(norm.AsX(), factor.AsX(), factor.AsX())
		build.VBROADCASTSD(factor.AsX(), factor)
		for _, r := range v.regs {
			build.VMULPD(factor, r, r)
		}
		v.store(x)
		build.JMP(operand.LabelRef("done"))
	})
	build.Label("done")
	finishWith(norm)
}
