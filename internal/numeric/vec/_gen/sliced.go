package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A slice is four places and a count of columns.
const indexBytes, sliceWords = 4 * lanes, lanes + 1

// indices are four places in a vector. Single loads beat the gather instruction on most processors.
type indices [lanes]reg.GPVirtual

func loadIndices(from reg.Register) (at indices) {
	for lane := range at {
		at[lane] = build.GP64()
		build.MOVL(operand.Mem{Base: from, Disp: 4 * lane}, at[lane].As32())
	}
	return at
}

func (at indices) in(vector reg.Register, lane int) operand.Mem {
	return operand.Mem{Base: vector, Index: at[lane], Scale: 8}
}

func (at indices) gather(vector reg.Register) reg.VecVirtual {
	v := vectors(lanes)
	for lane := range v {
		build.VBROADCASTSD(at.in(vector, lane), v[lane])
	}
	build.VBLENDPD(operand.U8(0b0010), v[1], v[0], v[0])
	build.VBLENDPD(operand.U8(0b1000), v[3], v[2], v[2])
	build.VBLENDPD(operand.U8(0b1100), v[2], v[0], v[0])
	return v[0]
}

func (at indices) scatter(v reg.VecVirtual, vector reg.Register) {
	upper := build.XMM()
	build.VEXTRACTF128(operand.U8(1), v, upper)
	for half, from := range []reg.Register{v.AsX(), upper} {
		build.VMOVSD(from, at.in(vector, 2*half))
		build.VMOVHPD(from, at.in(vector, 2*half+1))
	}
}

// eachSlice runs body for each slice, which must run eachColumn once.
func eachSlice(body func(s reg.Register, eachColumn func(func(value operand.Mem, x reg.VecVirtual)))) {
	s, count := slice("list")
	index, value, x := base("indices"), base("values"), base("x")
	while("slices", count, sliceWords, func() {
		body(s, func(term func(operand.Mem, reg.VecVirtual)) {
			left := build.GP64()
			build.MOVL(operand.Mem{Base: s, Disp: indexBytes}, left.As32())
			while("columns", left, 1, func() {
				term(operand.Mem{Base: value}, loadIndices(index).gather(x))
				build.ADDQ(operand.U8(indexBytes), index)
				advance(lanes, value)
			})
		})
		build.ADDQ(operand.U8(4*sliceWords), s)
	})
	finish()
}

func slicedDots() {
	declare("slicedDots", "func(dst, x, values []float64, indices, list []uint32)")
	dst := base("dst")
	eachSlice(func(s reg.Register, eachColumn func(func(operand.Mem, reg.VecVirtual))) {
		sum := zero()
		eachColumn(func(value operand.Mem, x reg.VecVirtual) { build.VFMADD231PD(value, x, sum) })
		loadIndices(s).scatter(sum, dst)
	})
}

func slicedSums() {
	declare("slicedSums", "func(high, low, sizes, x, values []float64, indices, list []uint32)")
	highs, lows, sizes, magnitude := base("high"), base("low"), base("sizes"), constant("magnitude", math.MaxInt64)
	eachSlice(func(s reg.Register, eachColumn func(func(operand.Mem, reg.VecVirtual))) {
		at := loadIndices(s)
		high, low, size := at.gather(highs), at.gather(lows), zero()
		eachColumn(func(value operand.Mem, x reg.VecVirtual) {
			a, absolute := chunk(lanes).load(value), build.YMM()
			build.VMULPD(a, x, absolute)
			build.VANDPD(magnitude, absolute, absolute)
			build.VADDPD(absolute, size, size)
			total, lost := addExactly(high, a, x)
			build.VMOVAPD(total, high)
			build.VADDPD(lost, low, low)
		})
		at = loadIndices(s)
		at.scatter(high, highs)
		at.scatter(low, lows)
		at.scatter(size, sizes)
	})
}
