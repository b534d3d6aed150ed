// Command _gen writes the AVX2 twins of the routines of package vec.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes = 4
	// longLength is that of package vec.
	longLength = 16
)

// masks holds four words of ones, then four of zeros: a window of it selects a vector's tail.
var masks operand.Mem

func main() {
	build.ConstraintExpr("!purego")
	masks = build.GLOBL("masks", build.RODATA|build.NOPTR)
	for i := range 2 * lanes {
		word := operand.U64(0)
		if i < lanes {
			word = ^word
		}
		build.DATA(8*i, word)
	}
	dots()
	combine()
	rotate()
	leastRatio()
	ratioTest()
	advanceSlacks()
	least()
	angles()
	lower()
	addOuter()
	combineSums()
	eliminate()
	slicedDots()
	slicedSums()
	scale()
	addScaled()
	maxAbs()
	maskAtMost()
	firstBelow()
	backSubstitute()
	splitDense()
	copyShort()
	slopeRange()
	lowerLines()
	normalize()
	round()
	build.Generate()
}

// declare begins a routine, which leaves its work to its twin on a processor without AVX2. Choosing
// here spares a call, and on a short vector that is much of the time.
func declare(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
	twin = global(name + "Go")
	build.CMPB(global("useAVX2"), operand.U8(0))
	twinUnless("avx2", build.JNE)
}

// declareShort is declare for a routine that takes only a short vector, of at least the given length.
func declareShort(name, signature, vector string, least int) {
	declare(name, signature)
	n := build.Load(build.Param(vector).Len(), build.GP64())
	build.SUBQ(operand.U8(least), n)
	build.CMPQ(n, operand.U8(longLength-least))
	twinUnless("short", build.JCS)
}

// twin is the Go routine for the one that is being written.
var twin operand.Mem

// twinUnless makes a tail call of the twin, unless the jump is taken. The routine must have no frame.
func twinUnless(label string, jump func(operand.Op)) {
	jump(operand.LabelRef(label))
	build.Instruction(&ir.Instruction{Opcode: "JMP", Operands: []operand.Op{twin}, IsTerminal: true})
	build.Label(label)
}

func global(name string) operand.Mem {
	return operand.NewDataAddr(operand.Symbol{Name: "·" + name}, 0)
}

func slice(name string) (base, length reg.Register) {
	return build.Load(build.Param(name).Base(), build.GP64()), build.Load(build.Param(name).Len(), build.GP64())
}

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func bytesOf(count reg.Register) reg.Register {
	size := clone(count)
	build.SHLQ(operand.U8(3), size)
	return size
}

// firstLanes selects the first n lanes, of at most four.
func firstLanes(n reg.Register) reg.VecVirtual {
	back, table, mask := clone(n), build.GP64(), build.YMM()
	build.NEGQ(back)
	build.LEAQ(masks, table)
	build.VMOVUPD(operand.Mem{Base: table, Index: back, Scale: 8, Disp: 8 * lanes}, mask)
	return mask
}

// while repeats body as long as counter is at least step, and takes step off it each time.
func while(name string, counter reg.Register, step int, body func()) {
	build.CMPQ(counter, operand.U8(step))
	build.JL(operand.LabelRef(name + "_end"))
	build.Label(name)
	body()
	build.SUBQ(operand.U8(step), counter)
	build.CMPQ(counter, operand.U8(step))
	build.JGE(operand.LabelRef(name))
	build.Label(name + "_end")
}

// ifTail runs body if some of a vector is left.
func ifTail(name string, left reg.Register, body func()) {
	build.TESTQ(left, left)
	build.JZ(operand.LabelRef(name))
	body()
	build.Label(name)
}

func advance(by int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(8*by), p)
	}
}

func vectors(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = build.YMM()
	}
	return v
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}
