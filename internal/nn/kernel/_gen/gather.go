package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func init() {
	generators["gather"] = func(v *vec) {
		gather(v)
		gatherSum(v)
		if !v.wide() {
			gatherOne(v)
		}
	}
}

// offset loads an int32 of a table.
func (v *vec) offset(at operand.Mem) reg.Register {
	r := v.GP64()
	v.MOVLQSX(at, r)
	return r
}

// address returns the address of the cursor's lanes in the row at base.
func (c cursor) address(base reg.Register) reg.Register {
	r := c.v.GP64()
	c.v.LEAQ(c.at(base), r)
	return r
}

// The gathering kernels take one vector of channels through the whole table at
// a time. The table is not empty.
func gather(v *vec) {
	v.function("gather", "func(dst, x []float32, offsets []int32, channels int)")
	dst, x, row := v.base("dst"), v.base("x"), v.stride("channels")
	v.each(v.integer("channels"), func(c cursor) {
		out, in, table := c.address(dst), c.address(x), v.base("offsets")
		v.repeat(v.length("offsets"), func() {
			from := operand.Mem{Base: in, Index: v.offset(operand.Mem{Base: table}), Scale: 4}
			v.store(v.load(from, c.mask), operand.Mem{Base: out}, c.mask)
			v.ADDQ(operand.U8(4), table)
			v.ADDQ(row, out)
		})
	})
	v.ret()
}

// gatherOne moves single values, which is faster than the gather instructions are on many CPUs.
func gatherOne(v *vec) {
	const unroll = 8
	v.function("gatherOne", "func(dst, x []float32, offsets []int32, channels int)")
	dst, x, table, left := v.base("dst"), v.base("x"), v.base("offsets"), v.length("offsets")
	for _, n := range []int{unroll, 1} {
		loop, done := v.label("loop"), v.label("done")
		v.Label(loop)
		v.CMPQ(left, operand.U8(n))
		v.JL(to(done))
		for i := range n {
			value := v.GP32()
			v.MOVL(operand.Mem{Base: x, Index: v.offset(operand.Mem{Base: table, Disp: 4 * i}), Scale: 4}, value)
			v.MOVL(value, operand.Mem{Base: dst, Disp: 4 * i})
		}
		v.ADDQ(operand.U8(4*n), table)
		v.ADDQ(operand.U8(4*n), dst)
		v.SUBQ(operand.U8(n), left)
		v.JMP(to(loop))
		v.Label(done)
	}
	v.RET()
}

func gatherSum(v *vec) {
	v.function("gatherSum", "func(dst, x []float32, offsets []int32, fan, places, channels int)")
	v.each(v.integer("channels"), func(c cursor) {
		out, in, table := c.address(v.base("dst")), c.address(v.base("x")), v.base("offsets")
		v.repeat(v.integer("places"), func() {
			sum, entry, done := v.constant(0), v.copyOf(table), v.label("done")
			v.repeat(v.integer("fan"), func() {
				at := v.offset(operand.Mem{Base: entry})
				v.TESTQ(at, at)
				v.JS(to(done))
				v.VADDPS(v.load(operand.Mem{Base: in, Index: at, Scale: 4}, c.mask), sum, sum)
				v.ADDQ(operand.U8(4), entry)
			})
			v.Label(done)
			v.store(sum, operand.Mem{Base: out}, c.mask)
			v.ADDQ(v.stride("fan"), table)
			v.ADDQ(v.stride("channels"), out)
		})
	})
	v.ret()
}
