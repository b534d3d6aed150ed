package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tileRows[lanes][v-1] are the heights of the tiles that are v vectors wide.
// The tallest has enough sums in flight to hide the latency of a fused
// multiply-add; the others take the rows left over.
var tileRows = map[int][][]int{
	8:  {{8, 4, 1}, {6, 4, 1}},
	16: {{8, 4, 1}, {8, 4, 1}, {6, 2, 1}, {6, 2, 1}},
}

func init() {
	generators["gemm"] = func(v *vec) {
		for i, heights := range tileRows[v.lanes] {
			for _, rows := range heights {
				tile(v, rows, i+1)
			}
		}
		copyPanel(v)
		if !v.wide() {
			tile(v, 1, 8)
			transposeStrip(v)
		}
	}
}

// tile writes a kernel.tileFunc.
func tile(v *vec, rows, vectors int) {
	v.function(fmt.Sprintf("tile%dx%d", rows, vectors),
		"func(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int)")
	last := v.integer("cols")
	v.SUBQ(operand.U8((vectors-1)*v.lanes), last)
	if !v.wide() {
		// AVX2's masked moves are slow, so whole panels get their own loop.
		ragged := v.label("ragged")
		v.CMPQ(last, operand.U8(v.lanes))
		v.JNE(to(ragged))
		strips(v, rows, vectors, nil)
		v.Label(ragged)
	}
	strips(v, rows, vectors, v.firstLanes(last))
}

// strips writes the loop over the strips of A. edge masks a row's last vector.
func strips(v *vec, rows, vectors int, edge mask) {
	masks := make([]mask, vectors)
	masks[vectors-1] = edge
	column := func(row reg.Register, j int) operand.Mem { return operand.Mem{Base: row, Disp: 4 * v.lanes * j} }
	a, c, init := v.base("a"), v.base("c"), v.base("init")
	rsa, csa, ldb := v.stride("rsa"), v.stride("csa"), v.stride("ldb")
	v.repeat(v.integer("strips"), func() {
		sums, ldi := make([][]vector, rows), v.stride("ldi")
		for i := range sums {
			for j, m := range masks {
				sums[i] = append(sums[i], v.load(column(init, j), m))
			}
			v.ADDQ(ldi, init)
		}
		// One pointer reaches three rows of A.
		var pointers []reg.Register
		for i := range rows {
			if i%3 == 0 {
				pointers = append(pointers, v.copyOf(a))
			}
			v.ADDQ(rsa, a)
		}
		b := v.base("b")
		v.repeat(v.integer("k"), func() {
			row := make([]vector, vectors)
			for i := range sums {
				at := operand.Mem{Base: pointers[i/3]}
				if i%3 > 0 {
					at = at.Idx(rsa, uint8(i%3))
				}
				x := v.broadcast(at)
				for j, m := range masks {
					if i == 0 {
						row[j] = v.load(column(b, j), m)
					}
					v.VFMADD231PS(row[j], x, sums[i][j])
				}
			}
			for _, p := range pointers {
				v.ADDQ(csa, p)
			}
			v.ADDQ(ldb, b)
		})
		ldc := v.stride("ldc")
		for i := range sums {
			for j, m := range masks {
				v.store(sums[i][j], column(c, j), m)
			}
			v.ADDQ(ldc, c)
		}
	})
	v.ret()
}

// copyPanel writes the kernel that packs rows of the widest panel. It also starts to fetch the next
// panel, whose rows lie too far apart for the processor to foresee.
func copyPanel(v *vec) {
	v.function("copyPanel", "func(dst, src []float32, lds, rows int)")
	const cacheLine = 64
	dst, src, lds := v.base("dst"), v.base("src"), v.stride("lds")
	bytes := 4 * v.lanes * len(tileRows[v.lanes])
	v.repeat(v.integer("rows"), func() {
		for at := 0; at < bytes; at += 4 * v.lanes {
			v.store(v.load(operand.Mem{Base: src, Disp: at}, nil), operand.Mem{Base: dst, Disp: at}, nil)
		}
		for at := 0; at < bytes; at += cacheLine {
			v.PREFETCHT1(operand.Mem{Base: src, Disp: bytes + at})
		}
		v.ADDQ(lds, src)
		v.ADDQ(operand.U32(bytes), dst)
	})
	v.ret()
}

// transposeStrip writes the kernel that transposes 8 rows of 8·blocks values.
func transposeStrip(v *vec) {
	v.function("transposeStrip", "func(dst, src []float32, ldd, lds, blocks int)")
	dst, src, ldd, lds := v.base("dst"), v.base("src"), v.stride("ldd"), v.stride("lds")
	v.repeat(v.integer("blocks"), func() {
		// Row i and row i+4 share a register, four columns at a time, which
		// leaves two 4 × 4 transposes that stay within their halves.
		var halves [2][4]vector
		at := operand.Mem{Base: v.copyOf(src)}
		for i := range 4 {
			for h := range halves {
				r := v.register()
				v.VMOVUPS(at.Offset(16*h), r.AsX())
				v.VINSERTF128(operand.U8(1), at.Offset(16*h).Idx(lds, 4), r, r)
				halves[h][i] = r
			}
			v.ADDQ(lds, at.Base)
		}
		for _, r := range halves {
			for _, interleave := range []func(...operand.Op){v.VUNPCKLPS, v.VUNPCKHPS} {
				upper, lower := v.binary(interleave, r[0], r[1]), v.binary(interleave, r[2], r[3])
				for _, join := range []func(...operand.Op){v.VUNPCKLPD, v.VUNPCKHPD} {
					v.store(v.binary(join, upper, lower), operand.Mem{Base: dst}, nil)
					v.ADDQ(ldd, dst)
				}
			}
		}
		v.ADDQ(operand.U8(32), src)
	})
	v.ret()
}
