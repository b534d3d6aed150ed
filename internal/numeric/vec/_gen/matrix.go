package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func dots() {
	declare("dots", "func(dst, m, x []float64)")
	dst, rows := slice("dst")
	m := base("m")
	x, n := slice("x")
	shortDots(dst, rows, m, x, n)
	tail := clone(n)
	build.ANDQ(operand.U8(lanes-1), tail)
	stride, mask, triple := bytesOf(n), firstLanes(tail), build.GP64()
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

// shortDots finishes dots if x is short. It has no masked load, which would wait for the stores of x.
func shortDots(dst, rows, m, from, n reg.Register) {
	last := clone(n)
	build.DECQ(last)
	build.CMPQ(last, operand.U8(longLength-1))
	build.JCC(operand.LabelRef("long"))
	branch("length", n, 1, longLength-1, func(n int) {
		x := loadShort(n, from)
		for _, height := range []int{lanes, 1} {
			while(fmt.Sprint("short", n, "_", height), rows, height, func() {
				sums := make([]reg.VecVirtual, height)
				for row := range sums {
					sums[row] = zero()
					for i, v := range x.regs {
						var part operand.Op = element(m, row*n+i*lanes)
						if width(n, i) < lanes {
							part = loadLanes(element(m, row*n+i*lanes), width(n, i))
						}
						build.VFMADD231PD(part, v, sums[row])
					}
				}
				storeSums(dst, sums)
				advance(height, dst)
				advance(height*n, m)
			})
		}
		finish()
	})
	build.Label("long")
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
		for _, pair := range [][2]reg.VecVirtual{{a, b}, {c, d}} {
			// One shuffle and a blend take less than the two shuffles within VHADDPD.
			crossed := build.YMM()
			build.VSHUFPD(operand.U8(0b0101), pair[1], pair[0], crossed)
			build.VBLENDPD(operand.U8(0b1010), pair[1], pair[0], pair[0])
			build.VADDPD(crossed, pair[0], pair[0])
		}
		build.VPERM2F128(operand.U8(0x21), c, a, b)
		build.VBLENDPD(operand.U8(0b1100), c, a, d)
		build.VADDPD(d, b, b)
		build.VMOVUPD(b, operand.Mem{Base: dst, Disp: 8 * i})
	}
}

// combine goes down the rows once for each strip of columns. A sum waits for the row before, so a
// narrow strip takes as long as a wide one, and the last strip is as wide as the registers allow.
func combine() {
	const strip, lastStrip = 8, 13
	declare("combine", "func(y, coef, m []float64)")
	y, left := slice("y")
	coef, rows := slice("coef")
	m, stride := base("m"), bytesOf(left)
	build.TESTQ(left, left)
	build.JZ(operand.LabelRef("done"))
	// The last vector, of 1 to 4 lanes, is masked. whole counts the others.
	whole, last := clone(left), build.YMM()
	build.DECQ(whole)
	build.ANDQ(operand.I8(-lanes), whole)
	build.SUBQ(whole, left)
	build.SHRQ(operand.U8(2), whole)
	mask := firstLanes(left)

	pass := func(name string, width int, masked bool) {
		sums, row, cp, count, c := vectors(width), clone(m), clone(coef), clone(rows), build.YMM()
		for i, s := range sums {
			build.VMOVUPD(element(y, lanes*i), s)
		}
		if masked {
			build.VMASKMOVPD(element(y, lanes*width), mask, last)
		}
		while(name, count, 1, func() {
			build.VBROADCASTSD(element(cp, 0), c)
			for i, s := range sums {
				build.VFMADD231PD(element(row, lanes*i), c, s)
			}
			if masked {
				v := build.YMM()
				build.VMASKMOVPD(element(row, lanes*width), mask, v)
				build.VFMADD231PD(v, c, last)
			}
			advance(1, cp)
			build.ADDQ(stride, row)
		})
		for i, s := range sums {
			build.VMOVUPD(s, element(y, lanes*i))
		}
		advance(width*lanes, y, m)
	}
	build.Label("strips")
	build.CMPQ(whole, operand.U8(lastStrip))
	build.JL(operand.LabelRef("last"))
	pass("strip", strip, false)
	build.SUBQ(operand.U8(strip), whole)
	build.JMP(operand.LabelRef("strips"))
	build.Label("last")
	branch("width", whole, 0, lastStrip-1, func(width int) {
		pass(fmt.Sprint("rows", width), width, true)
		build.JMP(operand.LabelRef("tail"))
	})
	// Masked stores are slow, and stall the loads that follow.
	build.Label("tail")
	eachChunk("store", left, func(c chunk, at place) {
		c.store(last, at(y))
		if c == 2 {
			build.VEXTRACTF128(operand.U8(1), last, last.AsX())
		}
	})
	build.Label("done")
	finish()
}
