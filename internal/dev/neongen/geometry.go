package main

import "fmt"

// geometry writes the float64 loops. Each rounds exactly as its Go twin does.
func geometry(f *file) {
	dots(f)
	combine(f)
	rotate(f)
	lower(f)
}

// load reads so many doubles, 1 or an even number, into the vector registers from v, and moves the
// pointer r past them. A lone double leaves a zero beside it.
func (f *file) load(count, r, v int) {
	if count == 1 {
		f.emit("FMOVD.P 8(R%d), F%d", r, v)
	} else {
		f.emit("VLD1.P %d(R%d), %s", 8*count, r, list(v, count/2, doubles))
	}
}

// store is the inverse of load.
func (f *file) store(count, r, v int) {
	if count == 1 {
		f.emit("FMOVD.P F%d, 8(R%d)", v, r)
	} else {
		f.emit("VST1.P %s, %d(R%d)", list(v, count/2, doubles), 8*count, r)
	}
}

// dots keeps the four interleaved sums of a row in two registers, for four rows at a time.
func dots(f *file) {
	// General registers; those from 0 point into the rows.
	const dst, m, x, rows, n, left, stride = 4, 5, 6, 7, 8, 9, 10
	const vx, vrow = 8, 10
	f.function("dots", "float64", "dst, m, x")
	f.base("dst", dst)
	f.base("m", m)
	f.length("dst", rows)
	f.length("x", n)
	f.emit("LSL $3, R%d, R%d", n, stride)
	for _, height := range []int{4, 1} {
		name := fmt.Sprint("rows", height)
		// accumulate adds so many products of each row to its sums, from its first or its second register on.
		accumulate := func(count, first int) {
			f.load(count, x, vx)
			for i := range height {
				f.load(count, i, vrow+2*i)
				for j := range max(count/2, 1) {
					f.op("FMLA", doubles, 2*i+first+j, vrow+2*i+j, vx+j)
				}
			}
		}
		f.while(name, rows, height, func() {
			for i := range height {
				f.emit("MOVD R%d, R%d", m, i)
				f.emit("ADD R%d, R%d", stride, m)
				f.op("EOR", "B16", 2*i, 2*i, 2*i)
				f.op("EOR", "B16", 2*i+1, 2*i+1, 2*i+1)
			}
			f.base("x", x)
			f.emit("MOVD R%d, R%d", n, left)
			f.while(name+"_four", left, 4, func() { accumulate(4, 0) })
			f.while(name+"_three", left, 3, func() { accumulate(2, 0); accumulate(1, 1) })
			f.while(name+"_two", left, 2, func() { accumulate(2, 0) })
			f.while(name+"_one", left, 1, func() { accumulate(1, 0) })
			for i := range height {
				f.op("FADDP", doubles, 2*i, 2*i, 2*i+1)
				f.op("FADDP", doubles, 2*i, 2*i, 2*i)
				f.store(1, dst, 2*i)
			}
		})
	}
	f.emit("RET")
}

// combine keeps a run of y in registers while it passes down the rows.
func combine(f *file) {
	const from, to, m, coef, row, rows, left, stride, at = 0, 1, 2, 3, 4, 5, 6, 7, 8
	const vrow, vcoef = 4, 8
	f.function("combine", "float64", "y, coef, m")
	f.base("y", from)
	f.base("y", to)
	f.base("m", m)
	f.length("y", left)
	f.emit("LSL $3, R%d, R%d", left, stride)
	for _, count := range []int{8, 4, 2, 1} {
		name := fmt.Sprint("columns", count)
		f.while(name, left, count, func() {
			f.load(count, from, 0)
			f.base("coef", coef)
			f.length("coef", rows)
			f.emit("MOVD R%d, R%d", m, row)
			f.while(name+"_row", rows, 1, func() {
				f.emit("VLD1R.P 8(R%d), %s", coef, list(vcoef, 1, doubles))
				f.emit("MOVD R%d, R%d", row, at)
				f.emit("ADD R%d, R%d", stride, row)
				f.load(count, at, vrow)
				for j := range max(count/2, 1) {
					f.op("FMLA", doubles, j, vcoef, vrow+j)
				}
			})
			f.store(count, to, 0)
			f.emit("ADD $%d, R%d", 8*count, m)
		})
	}
	f.emit("RET")
}

// pairs writes a loop over the slices x and y, with their values in V0 and V1 and the scalars from V4 on.
// body may store through R2 for x and R3 for y.
func (f *file) pairs(scalars []string, body func(count int)) {
	const left = 4
	for i, name := range scalars {
		f.word(name, left)
		f.emit("VDUP R%d, V%d.D2", left, 4+i)
	}
	for r, name := range []string{"x", "y", "x", "y"} {
		f.base(name, r)
	}
	f.length("x", left)
	for _, count := range []int{2, 1} {
		f.while(fmt.Sprint("values", count), left, count, func() {
			f.load(count, 0, 0)
			f.load(count, 1, 1)
			body(count)
		})
	}
	f.emit("RET")
}

func rotate(f *file) {
	const x, y, newX, newY, c, s = 0, 1, 2, 3, 4, 5
	f.function("rotate", "float64", "x, y", "c float64", "s float64")
	f.pairs([]string{"c", "s"}, func(count int) {
		f.op("FMUL", doubles, newX, c, x)
		f.op("FMUL", doubles, newY, c, y)
		f.op("FMLA", doubles, newX, s, y)
		f.op("FMLS", doubles, newY, s, x)
		f.store(count, 2, newX)
		f.store(count, 3, newY)
	})
}

func lower(f *file) {
	const x, y, shift = 0, 1, 4
	f.function("lower", "float64", "y, x", "shift float64")
	f.pairs([]string{"shift"}, func(count int) {
		f.op("FADD", doubles, x, x, shift)
		f.op("FMIN", doubles, y, y, x)
		f.store(count, 3, y)
	})
}
