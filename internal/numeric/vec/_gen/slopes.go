package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func slopeRange() {
	declareShort("slopeRange", "func(least, most, m []float64, rows []int, mirror []float64, sign, floor float64)", "mirror", 2)
	mirror, n := slice("mirror")
	rows, count := slice("rows")
	m := base("m")
	branch("length", n, 2, longLength-1, func(n int) {
		all := func(name string, value float64) short {
			return newShort(n-1, func(int) reg.VecVirtual { return constant(name, math.Float64bits(value)) })
		}
		least, most := all("infinity", math.Inf(1)), all("minusInfinity", math.Inf(-1))
		while(fmt.Sprint("rows", n), count, 1, func() {
			row, along := build.GP64(), zero()
			build.IMUL3Q(operand.U8(8*n), element(rows, 0), row)
			build.ADDQ(m, row)
			for j := range n {
				v := chunk(1).load(element(row, j))
				build.VMULSD(element(mirror, j), v.AsX(), v.AsX())
				build.VADDSD(v.AsX(), along.AsX(), along.AsX())
			}
			build.VBROADCASTSD(along.AsX(), along)
			reflected := func(j, width int) reg.VecVirtual {
				v, part := loadLanes(element(row, j), width), loadLanes(element(mirror, j), width)
				build.VMULPD(along, part, part)
				build.VSUBPD(part, v, v)
				return v
			}
			height, factor := reflected(n-1, 1).AsX(), constant("minusOne", math.Float64bits(-1))
			build.VMULSD(address(build.Param("sign")), height, height)
			build.VDIVSD(height, factor.AsX(), factor.AsX())
			// A row that does not count gets NaNs, which VMINPD and VMAXPD pass over in this order.
			build.VCMPSD(notGreater, address(build.Param("floor")), height, height)
			build.VORPD(height, factor.AsX(), factor.AsX())
			build.VBROADCASTSD(factor.AsX(), factor)
			for i := range least.regs {
				slopes := reflected(i*lanes, width(n-1, i))
				build.VMULPD(factor, slopes, slopes)
				build.VMINPD(least.regs[i], slopes, least.regs[i])
				build.VMAXPD(most.regs[i], slopes, most.regs[i])
			}
			advance(1, rows)
		})
		least.store(base("least"))
		most.store(base("most"))
		finish()
	})
}

func lowerLines() {
	declare("lowerLines", "func(dst []float32, ticks, least, most []float64, bound float64)")
	ticks, n := slice("ticks")
	least, lines := slice("least")
	dst, most, top, bottom, none := base("dst"), base("most"), broadcast("bound"), build.YMM(), zero()
	build.VSUBPD(top, none, bottom)
	while("lines", lines, 1, func() {
		slopes := vectors(2)
		build.VBROADCASTSD(element(least, 0), slopes[0])
		build.VBROADCASTSD(element(most, 0), slopes[1])
		eachChunk("ticks", n, func(c chunk, at place) {
			v, other := c.load(at(ticks)), build.YMM()
			build.VMULPD(slopes[0], v, other)
			build.VMULPD(slopes[1], v, v)
			build.VMINPD(other, v, v)
			build.VMINPD(top, v, v)
			build.VMAXPD(bottom, v, v)
			build.VADDPD(none, v, v)
			c.storeRounded(v, at(dst))
		})
		advance(1, least, most)
		build.LEAQ(operand.Mem{Base: dst, Index: n, Scale: 4}, dst)
	})
	finish()
}
