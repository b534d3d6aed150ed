package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec writes vector code that reads the same for AVX2 and AVX-512. Its
// arithmetic methods return a new register and leave their operands alone.
type vec struct {
	*build.Context
	pool   *pool
	lanes  int
	suffix string
	labels int
}

type (
	vector = reg.VecVirtual
	// A mask selects the first lanes of a vector. A nil mask selects all.
	mask = reg.Register
)

func (v *vec) wide() bool { return v.lanes == 16 }

// function starts the kernel name+suffix.
func (v *vec) function(name, signature string) {
	v.Function(name + v.suffix)
	v.Attributes(attr.NOSPLIT)
	v.Pragma("noescape")
	v.SignatureExpr(signature)
	v.labels = 0
}

func (v *vec) ret() {
	v.VZEROUPPER()
	v.RET()
}

// label returns a fresh label, to be placed with Label and reached with to.
func (v *vec) label(stem string) string {
	v.labels++
	return fmt.Sprintf("%s%d", stem, v.labels)
}

func to(label string) operand.LabelRef { return operand.LabelRef(label) }

// base, length and integer load the parts of a parameter.
func (v *vec) base(name string) reg.Register    { return v.Load(v.Param(name).Base(), v.GP64()) }
func (v *vec) length(name string) reg.Register  { return v.Load(v.Param(name).Len(), v.GP64()) }
func (v *vec) integer(name string) reg.Register { return v.Load(v.Param(name), v.GP64()) }

// stride loads a parameter that counts floats, as bytes.
func (v *vec) stride(name string) reg.Register {
	r := v.integer(name)
	v.SHLQ(operand.U8(2), r)
	return r
}

func (v *vec) copyOf(r reg.Register) reg.Register {
	c := v.GP64()
	v.MOVQ(r, c)
	return c
}

func (v *vec) register() vector {
	if v.wide() {
		return v.ZMM()
	}
	return v.YMM()
}

func (v *vec) broadcast(m operand.Mem) vector {
	r := v.register()
	v.VBROADCASTSS(m, r)
	return r
}

func (v *vec) bits(b uint32) vector      { return v.broadcast(v.pool.word(b)) }
func (v *vec) constant(x float32) vector { return v.bits(math.Float32bits(x)) }

// firstLanes returns the mask of the first n lanes, 0 ≤ n ≤ lanes.
func (v *vec) firstLanes(n reg.Register) mask {
	r := v.GP64()
	if v.wide() {
		k := v.K()
		v.MOVQ(operand.I32(-1), r)
		v.BZHIQ(n, r, r)
		v.KMOVW(r.As32(), k)
		return k
	}
	back, m := v.copyOf(n), v.register()
	v.NEGQ(back)
	v.LEAQ(v.pool.at(8), r)
	v.VMOVUPS(operand.Mem{Base: r, Index: back, Scale: 4}, m)
	return m
}

// load reads the lanes of m and zeroes the others, touching no other memory.
func (v *vec) load(from operand.Mem, m mask) vector {
	r := v.register()
	switch {
	case m == nil:
		v.VMOVUPS(from, r)
	case v.wide():
		v.VMOVUPS_Z(from, m, r)
	default:
		v.VMASKMOVPS(from, m, r)
	}
	return r
}

// store writes the lanes of m.
func (v *vec) store(x vector, at operand.Mem, m mask) {
	switch {
	case m == nil:
		v.VMOVUPS(x, at)
	case v.wide():
		v.VMOVUPS(x, m, at)
	default:
		v.VMASKMOVPS(x, m, at)
	}
}

// A cursor is the position of one turn of each.
type cursor struct {
	v     *vec
	index reg.Register
	skip  int // floats beyond index
	mask  mask
}

func (c cursor) at(base reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: c.index, Scale: 4, Disp: 4 * c.skip}
}
func (c cursor) load(base reg.Register) vector     { return c.v.load(c.at(base), c.mask) }
func (c cursor) store(x vector, base reg.Register) { c.v.store(x, c.at(base), c.mask) }

// each writes a loop over n floats. It calls body twice: for the whole vectors
// and for the masked rest.
func (v *vec) each(n reg.Register, body func(c cursor)) {
	index := v.GP64()
	v.XORQ(index, index)
	v.eachFrom(index, v.copyOf(n), body)
}

// eachFrom changes index and left, which is the number of floats from index on.
func (v *vec) eachFrom(index, left reg.Register, body func(c cursor)) {
	loop, rest, done := v.label("loop"), v.label("rest"), v.label("done")
	v.SUBQ(operand.U8(v.lanes), left)
	v.JL(to(rest))
	v.Label(loop)
	body(cursor{v: v, index: index})
	v.ADDQ(operand.U8(v.lanes), index)
	v.SUBQ(operand.U8(v.lanes), left)
	v.JGE(to(loop))
	v.Label(rest)
	v.ADDQ(operand.U8(v.lanes), left)
	v.JZ(to(done))
	body(cursor{v: v, index: index, mask: v.firstLanes(left)})
	v.Label(done)
}

// repeat writes a loop that counts n, which is positive, down to zero.
func (v *vec) repeat(n reg.Register, body func()) {
	loop := v.label("loop")
	v.Label(loop)
	body()
	v.DECQ(n)
	v.JNZ(to(loop))
}
