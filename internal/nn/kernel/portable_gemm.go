package kernel

// portablePanel is the width of the Go tiles' panels.
const portablePanel = 20 * tileColumns

// tile1Go is the tileFunc of one row, and the plainest statement of all of them.
func tile1Go(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int) {
	for i := range strips {
		row := c[i*ldc:][:cols]
		copy(row, init[i*ldi:])
		for l := range k {
			x := a[i*rsa+l*csa]
			for j, y := range b[l*ldb:][:len(row)] {
				row[j] += x * y
			}
		}
	}
}

// The Go tile keeps 2 × 3 sums in registers. With its products and operands that fills the 15 that
// Go has on x86-64, the fewest of any 64-bit processor.
const tileRows, tileColumns, blockDepth = 2, 3, 8

// The blocks are parts of a tile's rows of A and columns of B, packed so that their indices are constants.
type (
	rowBlock    [blockDepth][tileRows]float32
	columnBlock [blockDepth][tileColumns]float32
)

// tile2Go is the tileFunc of two rows.
func tile2Go(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int) {
	const fewStrips = 2 // do not repay the packing
	if strips < fewStrips {
		tile1Go(a, b, c, init, rsa, csa, ldb, ldc, ldi, k, cols, tileRows*strips)
		return
	}
	// Zeros pad the depth to whole blocks, and the width to whole tiles.
	var rows [panelDepth / blockDepth]rowBlock
	var columns [portablePanel / tileColumns][panelDepth / blockDepth]columnBlock
	blocks := ceilDiv(k, blockDepth)
	for l := range uint(k) {
		for j, y := range b[int(l)*ldb:][:cols] {
			columns[uint(j)/tileColumns][l/blockDepth][l%blockDepth][uint(j)%tileColumns] = y
		}
	}
	for i := 0; i < tileRows*strips; i += tileRows {
		for l := range uint(k) {
			at := i*rsa + int(l)*csa
			rows[l/blockDepth][l%blockDepth] = [tileRows]float32{a[at], a[at+rsa]}
		}
		var sums [tileRows][portablePanel]float32
		for r := range sums {
			copy(sums[r][:cols], init[(i+r)*ldi:])
		}
		for j := 0; j < cols; j += tileColumns {
			multiplyBlocks(sums[0][j:], sums[1][j:], rows[:blocks], columns[j/tileColumns][:blocks])
		}
		for r := range sums {
			copy(c[(i+r)*ldc:][:cols], sums[r][:])
		}
	}
}

// multiplyBlocks is unrolled by hand: Go would not, and in a shorter loop it spills the sums.
func multiplyBlocks(upper, lower []float32, rows []rowBlock, columns []columnBlock) {
	c02, c01, c00, c12, c11, c10 := upper[2], upper[1], upper[0], lower[2], lower[1], lower[0]
	columns = columns[:len(rows)]
	for l := range rows {
		x, y := &rows[l], &columns[l]
		c00, c01, c02 = c00+x[0][0]*y[0][0], c01+x[0][0]*y[0][1], c02+x[0][0]*y[0][2]
		c10, c11, c12 = c10+x[0][1]*y[0][0], c11+x[0][1]*y[0][1], c12+x[0][1]*y[0][2]
		c00, c01, c02 = c00+x[1][0]*y[1][0], c01+x[1][0]*y[1][1], c02+x[1][0]*y[1][2]
		c10, c11, c12 = c10+x[1][1]*y[1][0], c11+x[1][1]*y[1][1], c12+x[1][1]*y[1][2]
		c00, c01, c02 = c00+x[2][0]*y[2][0], c01+x[2][0]*y[2][1], c02+x[2][0]*y[2][2]
		c10, c11, c12 = c10+x[2][1]*y[2][0], c11+x[2][1]*y[2][1], c12+x[2][1]*y[2][2]
		c00, c01, c02 = c00+x[3][0]*y[3][0], c01+x[3][0]*y[3][1], c02+x[3][0]*y[3][2]
		c10, c11, c12 = c10+x[3][1]*y[3][0], c11+x[3][1]*y[3][1], c12+x[3][1]*y[3][2]
		c00, c01, c02 = c00+x[4][0]*y[4][0], c01+x[4][0]*y[4][1], c02+x[4][0]*y[4][2]
		c10, c11, c12 = c10+x[4][1]*y[4][0], c11+x[4][1]*y[4][1], c12+x[4][1]*y[4][2]
		c00, c01, c02 = c00+x[5][0]*y[5][0], c01+x[5][0]*y[5][1], c02+x[5][0]*y[5][2]
		c10, c11, c12 = c10+x[5][1]*y[5][0], c11+x[5][1]*y[5][1], c12+x[5][1]*y[5][2]
		c00, c01, c02 = c00+x[6][0]*y[6][0], c01+x[6][0]*y[6][1], c02+x[6][0]*y[6][2]
		c10, c11, c12 = c10+x[6][1]*y[6][0], c11+x[6][1]*y[6][1], c12+x[6][1]*y[6][2]
		c00, c01, c02 = c00+x[7][0]*y[7][0], c01+x[7][0]*y[7][1], c02+x[7][0]*y[7][2]
		c10, c11, c12 = c10+x[7][1]*y[7][0], c11+x[7][1]*y[7][1], c12+x[7][1]*y[7][2]
	}
	upper[2], upper[1], upper[0] = c02, c01, c00
	lower[2], lower[1], lower[0] = c12, c11, c10
}
