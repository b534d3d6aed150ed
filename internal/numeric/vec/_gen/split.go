package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func orthogonalize() {
	declareShort("orthogonalize", "func(rest, coords, q, v []float64) (before, after float64)", "rest", 1)
	rest, n := slice("rest")
	coords, k := slice("coords")
	q, from := base("q"), base("v")
	branch("length", n, 1, longLength-1, func(n int) {
		v := loadShort(n, from)
		left := v.clone()
		chunk(1).store(v.dot(v), address(build.Return("before")))
		while(fmt.Sprint("rows", n), k, 1, func() {
			row := loadShort(n, q)
			c := row.rowDot(v)
			chunk(1).store(c, element(coords, 0))
			for i, r := range row.regs {
				build.VFNMADD231PD(c, r, left.regs[i])
			}
			advance(1, coords)
			advance(n, q)
		})
		left.store(rest)
		chunk(1).store(left.dot(left), address(build.Return("after")))
		finish()
	})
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
