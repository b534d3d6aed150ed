package kernel

// routines are the inner loops of one level. They trust their arguments, so
// the methods of CPU check every length first.
type routines struct {
	add, mul                  func(dst, a, b []float32)
	silu, squash, asinh, tanh func(y, slope, x []float32)
	exp                       func(y, x []float32)
	belowLargest              func(x []float32, rows int, gain float32)
	blend                     func(next, old, gate, candidate []float32)
	blendBack                 func(dold, dnext, old, gate, candidate []float32)
	rmsNorm                   func(y, factor, x []float32, width int, gain float32)
	rmsNormBack               func(dx, dy, y, factor []float32, width int, gain float32)
	standardise               func(y, x, mean, scale []float32)
	sumSquares                func(x []float32) float32
	adam                      func(w, m, v, g []float32, c *adamConstants)
	// transpose sets dst[j*ldd+i] = src[i*lds+j] for i < rows and j < cols.
	transpose func(dst, src []float32, ldd, lds, rows, cols int)
	// copyPanel, if not nil, copies rows of the widest panel, which lie lds apart, into one run.
	copyPanel func(dst, src []float32, lds, rows int)
	// gather copies a row of channels from each offset of x; gatherOne is for one channel.
	gather, gatherOne func(dst, x []float32, offsets []int32, channels int)
	// gatherSum adds up, for each place, the rows at its fan of offsets, up to a negative one.
	gatherSum func(dst, x []float32, offsets []int32, fan, places, channels int)
	// lanes is the number of values in a vector.
	lanes int
	// tiles[v-1] are the kernels for panels of v vectors, tallest first and
	// ending with one of a single row.
	tiles [][]tile
	// wideRow, if not nil, is a tile of one row and panelWidth columns.
	wideRow tileFunc
}

// A tile is a kernel that multiplies strips of so many rows by one panel.
type tile struct {
	rows int
	run  tileFunc
}

// A tileFunc sets c[i*ldc+j] = init[i*ldi+j] + Σₗ a[i*rsa+l*csa]·b[l*ldb+j]
// for l < k, j < cols, and the rows i of the given number of strips. k and
// strips are positive.
type tileFunc func(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int)

// adamConstants are an AdamStep's factors in the order that the kernels read them.
type adamConstants = [8]float32

const (
	adamClip = iota
	adamBeta1
	adamGain1
	adamBeta2
	adamGain2
	adamEpsilon
	adamKeep
	adamRate
)

var portable = routines{
	add: addGo, mul: mulGo, silu: siluGo, standardise: standardiseGo,
	squash: squashGo, asinh: asinhGo, tanh: tanhGo, exp: expGo, belowLargest: belowLargestGo, blend: blendGo, blendBack: blendBackGo,
	rmsNorm: rmsNormGo, rmsNormBack: rmsNormBackGo,
	sumSquares: sumSquaresGo, adam: adamGo, transpose: transposeGo,
	gather: gatherGo, gatherOne: gatherOneGo, gatherSum: gatherSumGo,
	lanes: portablePanel,
	tiles: [][]tile{{{tileRows, tile2Go}, {1, tile1Go}}},
}
