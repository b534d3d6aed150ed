package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	generators["norm"] = func(v *vec) {
		rmsNorm(v)
		rmsNormBack(v)
	}
}

// eachRow writes a loop over the rows of a norm. It moves factor on by a value, and the matrices by a row.
func eachRow(v *vec, factor reg.Register, matrices []reg.Register, body func(width reg.Register)) {
	width, stride := v.integer("width"), v.stride("width")
	v.repeat(v.length("factor"), func() {
		body(width)
		v.ADDQ(operand.U8(4), factor)
		for _, m := range matrices {
			v.ADDQ(stride, m)
		}
	})
	v.ret()
}

// dot returns ⟨a,b⟩ over n values, in the first lane.
func dot(v *vec, n, a, b reg.Register) reg.Register {
	sum := v.constant(0)
	v.each(n, func(c cursor) { v.VFMADD231PS(c.load(a), c.load(b), sum) })
	return v.total(sum)
}

func rmsNorm(v *vec) {
	v.function("rmsNorm", "func(y, factor, x []float32, width int, gain float32)")
	y, factor, x := v.base("y"), v.base("factor"), v.base("x")
	gain, one := v.Load(v.Param("gain"), v.XMM()), v.constant(1).AsX()
	eachRow(v, factor, []reg.Register{y, x}, func(width reg.Register) {
		f, all := dot(v, width, x, x), v.register()
		v.VFMADD213SS(one, gain, f)
		v.VSQRTSS(f, f, f)
		v.VDIVSS(f, one, f)
		v.VMOVSS(f, operand.Mem{Base: factor})
		v.VBROADCASTSS(f, all)
		v.each(width, func(c cursor) { c.store(v.mul(c.load(x), all), y) })
	})
}

func rmsNormBack(v *vec) {
	v.function("rmsNormBack", "func(dx, dy, y, factor []float32, width int, gain float32)")
	dx, dy, y, factor := v.base("dx"), v.base("dy"), v.base("y"), v.base("factor")
	gain := v.Load(v.Param("gain"), v.XMM())
	eachRow(v, factor, []reg.Register{dx, dy, y}, func(width reg.Register) {
		along, all, f := dot(v, width, dy, y), v.register(), v.broadcast(operand.Mem{Base: factor})
		v.VMULSS(gain, along, along)
		v.VBROADCASTSS(along, all)
		v.each(width, func(c cursor) {
			d := c.load(dy)
			v.VFNMADD231PS(c.load(y), all, d)
			c.store(v.mul(d, f), dx)
		})
	})
}
