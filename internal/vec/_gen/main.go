// Command _gen writes the AVX2 twins of the routines in matrix.go, least.go and sum.go.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const lanes = 4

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
	lower()
	addOuter()
	combineSums()
	build.Generate()
}

func declare(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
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

// tailMask selects the first n mod 4 lanes.
func tailMask(n reg.Register) reg.VecVirtual {
	tail, table, mask := clone(n), build.GP64(), build.YMM()
	build.ANDQ(operand.U8(lanes-1), tail)
	build.NEGQ(tail)
	build.LEAQ(masks, table)
	build.VMOVUPD(operand.Mem{Base: table, Index: tail, Scale: 8, Disp: 8 * lanes}, mask)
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

func dots() {
	declare("dotsAVX2", "func(dst, m, x []float64)")
	dst, rows := slice("dst")
	m := build.Load(build.Param("m").Base(), build.GP64())
	x, n := slice("x")
	stride, mask, triple := bytesOf(n), tailMask(n), build.GP64()
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)

	for _, height := range []int{8, 4, 1} {
		name := fmt.Sprint("rows", height)
		while(name, rows, height, func() {
			sums, xv, mv := vectors(height), build.YMM(), build.YMM()
			for _, s := range sums {
				build.VXORPD(s, s, s)
			}
			// Each pointer reaches four rows through the stride.
			quads := []reg.Register{clone(m)}
			if height > lanes {
				quads = append(quads, build.GP64())
				build.LEAQ(operand.Mem{Base: m, Index: stride, Scale: lanes}, quads[1])
			}
			row := func(i int) operand.Mem {
				base := quads[i/lanes]
				return []operand.Mem{{Base: base}, {Base: base, Index: stride, Scale: 1},
					{Base: base, Index: stride, Scale: 2}, {Base: base, Index: triple, Scale: 1}}[i%lanes]
			}
			xp, left := clone(x), clone(n)
			while(name+"_columns", left, lanes, func() {
				build.VMOVUPD(operand.Mem{Base: xp}, xv)
				for i, s := range sums {
					build.VFMADD231PD(row(i), xv, s)
				}
				advance(lanes, append(quads, xp)...)
			})
			ifTail(name+"_sum", left, func() {
				build.VMASKMOVPD(operand.Mem{Base: xp}, mask, xv)
				for i, s := range sums {
					build.VMASKMOVPD(row(i), mask, mv)
					build.VFMADD231PD(mv, xv, s)
				}
			})
			storeSums(dst, sums)
			advance(height, dst)
			build.LEAQ(operand.Mem{Base: m, Index: stride, Scale: uint8(height)}, m)
		})
	}
	finish()
}

// storeSums adds each register's lanes as (0+1)+(2+3).
func storeSums(dst reg.Register, sums []reg.VecVirtual) {
	if len(sums) == 1 {
		s, high := sums[0], build.XMM()
		build.VHADDPD(s, s, s)
		build.VEXTRACTF128(operand.U8(1), s, high)
		build.VADDSD(high, s.AsX(), high)
		build.VMOVSD(high, operand.Mem{Base: dst})
		return
	}
	for i := 0; i < len(sums); i += lanes {
		a, b, c, d := sums[i], sums[i+1], sums[i+2], sums[i+3]
		build.VHADDPD(b, a, a)
		build.VHADDPD(d, c, c)
		build.VPERM2F128(operand.U8(0x20), c, a, b)
		build.VPERM2F128(operand.U8(0x31), c, a, d)
		build.VADDPD(d, b, b)
		build.VMOVUPD(b, operand.Mem{Base: dst, Disp: 8 * i})
	}
}

func combine() {
	declare("combineAVX2", "func(y, coef, m []float64)")
	y, left := slice("y")
	coef, rows := slice("coef")
	m := build.Load(build.Param("m").Base(), build.GP64())
	stride, mask := bytesOf(left), tailMask(left)

	eachRow := func(name string, body func(row reg.Register, c reg.VecVirtual)) {
		row, cp, count, c := clone(m), clone(coef), clone(rows), build.YMM()
		while(name+"_rows", count, 1, func() {
			build.VBROADCASTSD(operand.Mem{Base: cp}, c)
			body(row, c)
			advance(1, cp)
			build.ADDQ(stride, row)
		})
	}
	for _, width := range []int{8, 4, 2, 1} {
		name := fmt.Sprint("width", width)
		while(name, left, width*lanes, func() {
			sums := vectors(width)
			for i, s := range sums {
				build.VMOVUPD(operand.Mem{Base: y, Disp: 8 * lanes * i}, s)
			}
			eachRow(name, func(row reg.Register, c reg.VecVirtual) {
				for i, s := range sums {
					build.VFMADD231PD(operand.Mem{Base: row, Disp: 8 * lanes * i}, c, s)
				}
			})
			for i, s := range sums {
				build.VMOVUPD(s, operand.Mem{Base: y, Disp: 8 * lanes * i})
			}
			advance(width*lanes, y, m)
		})
	}
	// Masked stores are slow, and stall the loads that follow, so the tail goes out lane by lane.
	ifTail("done", left, func() {
		sum, mv := build.YMM(), build.YMM()
		build.VMASKMOVPD(operand.Mem{Base: y}, mask, sum)
		eachRow("tail", func(row reg.Register, c reg.VecVirtual) {
			build.VMASKMOVPD(operand.Mem{Base: row}, mask, mv)
			build.VFMADD231PD(mv, c, sum)
		})
		while("store", left, 1, func() {
			build.VMOVSD(sum.AsX(), operand.Mem{Base: y})
			build.VPERMPD(operand.U8(0x39), sum, sum)
			advance(1, y)
		})
	})
	finish()
}

func rotate() {
	declare("rotateAVX2", "func(x, y []float64, c, s float64)")
	x, left := slice("x")
	y := build.Load(build.Param("y").Base(), build.GP64())
	c, s := broadcast("c"), broadcast("s")
	xm, ym := operand.Mem{Base: x}, operand.Mem{Base: y}
	turn := func(move func(...operand.Op)) {
		v := vectors(4)
		view := func(r reg.VecVirtual) operand.Op { return r }
		if move == nil {
			move, view = build.VMOVSD, func(r reg.VecVirtual) operand.Op { return r.AsX() }
		}
		move(xm, view(v[0]))
		move(ym, view(v[1]))
		build.VMULPD(c, v[0], v[2])
		build.VMULPD(c, v[1], v[3])
		build.VFMADD231PD(s, v[1], v[2])
		build.VFNMADD231PD(s, v[0], v[3])
		move(view(v[2]), xm)
		move(view(v[3]), ym)
	}
	while("whole", left, lanes, func() {
		turn(build.VMOVUPD)
		advance(lanes, x, y)
	})
	while("single", left, 1, func() {
		turn(nil)
		advance(1, x, y)
	})
	finish()
}
