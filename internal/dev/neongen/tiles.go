package main

import "fmt"

// tiles writes kernel.tileFunc for panels of one to four whole vectors. The largest keeps 24 sums in
// registers, and its loop is 33 instructions for 192 flops.
func tiles(f *file) {
	for vectors := 1; vectors <= 4; vectors++ {
		for _, rows := range []int{6, 4, 1} {
			tile(f, rows, vectors)
		}
	}
}

func tile(f *file, rows, vectors int) {
	// General registers; those from 0 point into the rows of A.
	const a, b, c, init, rsa, csa, ldb, ldc, ldi, k, strips = 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
	// Vector registers; those from 0 hold the sums.
	const rowOfB, valuesOfA = 24, 28
	f.function(fmt.Sprintf("tile%dx%d", rows, vectors), "float32", "a, b, c, init",
		"rsa int", "csa int", "ldb int", "ldc int", "ldi int", "k int", "cols int", "strips int")
	f.base("a", a)
	f.base("c", c)
	f.base("init", init)
	for i, stride := range []string{"rsa", "csa", "ldb", "ldc", "ldi"} {
		f.word(stride, rsa+i)
		f.emit("LSL $2, R%d", rsa+i)
	}
	f.word("strips", strips)
	f.repeat("strip", strips, func() {
		for i := range rows {
			f.emit("VLD1.P (R%d)(R%d), %s", init, ldi, list(i*vectors, vectors, singles))
			f.emit("MOVD R%d, R%d", a, i)
			f.emit("ADD R%d, R%d", rsa, a)
		}
		f.base("b", b)
		f.word("k", k)
		f.repeat("depth", k, func() {
			f.emit("VLD1.P (R%d)(R%d), %s", b, ldb, list(rowOfB, vectors, singles))
			for i := range rows {
				x := valuesOfA + i%4
				f.emit("VLD1R.P (R%d)(R%d), %s", i, csa, list(x, 1, singles))
				for j := range vectors {
					f.op("FMLA", singles, i*vectors+j, x, rowOfB+j)
				}
			}
		})
		for i := range rows {
			f.emit("VST1.P %s, (R%d)(R%d)", list(i*vectors, vectors, singles), c, ldc)
		}
	})
	f.emit("RET")
}
