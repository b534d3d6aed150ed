package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A chunk is the number of lanes that one move takes: 4, 2 or 1. A load can take its value from a
// store that is still under way only if it lies within that store, so all routines cut a vector alike.
type chunk int

// load sets the other lanes to zero.
func (c chunk) load(from operand.Mem) reg.VecVirtual {
	v := build.YMM()
	switch c {
	case lanes:
		build.VMOVUPD(from, v)
	case 2:
		build.VMOVUPD(from, v.AsX())
	default:
		build.VMOVSD(from, v.AsX())
	}
	return v
}

func (c chunk) store(v reg.VecVirtual, to operand.Mem) {
	switch c {
	case lanes:
		build.VMOVUPD(v, to)
	case 2:
		build.VMOVUPD(v.AsX(), to)
	default:
		build.VMOVSD(v.AsX(), to)
	}
}

// storeRounded stores float32s, at the same index of a vector of those.
func (c chunk) storeRounded(v reg.VecVirtual, to operand.Mem) {
	to.Scale = 4
	build.VCVTPD2PSY(v, v.AsX())
	if c == 1 {
		build.VMOVSS(v.AsX(), to)
		return
	}
	(c / 2).store(v, to)
}

// place gives where a chunk lies in the vector that begins at base.
type place = func(base reg.Register) operand.Mem

// eachChunk runs body along n elements.
func eachChunk(name string, n reg.Register, body func(c chunk, at place)) {
	i, whole := build.GP64(), clone(n)
	at := func(base reg.Register) operand.Mem { return operand.Mem{Base: base, Index: i, Scale: 8} }
	build.XORL(i.As32(), i.As32())
	build.ANDQ(operand.I8(-lanes), whole)
	build.JZ(operand.LabelRef(name + "_tail"))
	build.Label(name)
	body(lanes, at)
	build.ADDQ(operand.U8(lanes), i)
	build.CMPQ(i, whole)
	build.JL(operand.LabelRef(name))
	build.Label(name + "_tail")
	for _, c := range []chunk{2, 1} {
		past := fmt.Sprint(name, "_past", c)
		build.TESTQ(operand.U32(c), n)
		build.JZ(operand.LabelRef(past))
		body(c, at)
		if c > 1 {
			build.ADDQ(operand.U8(c), i)
		}
		build.Label(past)
	}
}

// branch runs the body that is made for n, which lies from low to high. Each body must jump or return.
func branch(name string, n reg.Register, low, high int, body func(n int)) {
	if low == high {
		body(low)
		return
	}
	middle := (low + high + 1) / 2
	upper := fmt.Sprint(name, middle)
	build.CMPQ(n, operand.U8(middle))
	build.JGE(operand.LabelRef(upper))
	branch(name, n, low, middle-1, body)
	build.Label(upper)
	branch(name, n, middle, high, body)
}

func base(parameter string) reg.Register {
	return build.Load(build.Param(parameter).Base(), build.GP64())
}

// address returns where a parameter or a result lies.
func address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func broadcast(parameter string) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSD(address(build.Param(parameter)), v)
	return v
}

var constants = map[string]operand.Mem{}

// constant has these bits in every lane.
func constant(name string, bits uint64) reg.VecVirtual {
	if _, ok := constants[name]; !ok {
		constants[name] = build.ConstData(name, operand.U64(bits))
	}
	v := build.YMM()
	build.VBROADCASTSD(constants[name], v)
	return v
}

func zero() reg.VecVirtual {
	v := build.YMM()
	build.VXORPD(v, v, v)
	return v
}

// fold brings the lanes of v together by op, into each of them.
func fold(v reg.VecVirtual, op func(...operand.Op)) {
	other := build.YMM()
	build.VPERMILPD(operand.U8(0b0101), v, other)
	op(other, v, v)
	build.VPERM2F128(operand.U8(1), v, v, other)
	op(other, v, v)
}

// finishWith returns the first lane of v.
func finishWith(v reg.VecVirtual) {
	chunk(1).store(v, address(build.ReturnIndex(0)))
	finish()
}
