//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Levels returns the levels that this machine runs, slowest first.
func Levels() []Level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI2:
		return []Level{Portable}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512BW:
		return []Level{Portable, AVX2, AVX512}
	}
	return []Level{Portable, AVX2}
}

func routinesAt(l Level) *routines {
	return [...]*routines{Portable: &portable, AVX2: &avx2, AVX512: &avx512}[l]
}

var avx2 = routines{
	add: addAVX2, mul: mulAVX2, silu: siluAVX2, standardise: standardiseAVX2,
	squash: squashAVX2, asinh: asinhAVX2, tanh: tanhAVX2, exp: expAVX2, belowLargest: belowLargestAVX2, blend: blendAVX2, blendBack: blendBackAVX2,
	rmsNorm: rmsNormAVX2, rmsNormBack: rmsNormBackAVX2,
	sumSquares: sumSquaresAVX2, adam: adamAVX2, transpose: transposeBlocks,
	gather: gatherAVX2, gatherOne: gatherOneAVX2, gatherSum: gatherSumAVX2,
	lanes: 8, copyPanel: copyPanelAVX2, wideRow: tile1x8AVX2,
	tiles: [][]tile{
		{{8, tile8x1AVX2}, {4, tile4x1AVX2}, {1, tile1x1AVX2}},
		{{6, tile6x2AVX2}, {4, tile4x2AVX2}, {1, tile1x2AVX2}},
	},
}

var avx512 = routines{
	add: addAVX512, mul: mulAVX512, silu: siluAVX512, standardise: standardiseAVX512,
	squash: squashAVX512, asinh: asinhAVX512, tanh: tanhAVX512, exp: expAVX512, belowLargest: belowLargestAVX512, blend: blendAVX512, blendBack: blendBackAVX512,
	rmsNorm: rmsNormAVX512, rmsNormBack: rmsNormBackAVX512,
	sumSquares: sumSquaresAVX512, adam: adamAVX512, transpose: transposeBlocks,
	gather: gatherAVX512, gatherOne: gatherOneAVX2, gatherSum: gatherSumAVX512,
	lanes: 16, copyPanel: copyPanelAVX512, wideRow: tile1x4AVX512,
	tiles: [][]tile{
		{{8, tile8x1AVX512}, {4, tile4x1AVX512}, {1, tile1x1AVX512}},
		{{8, tile8x2AVX512}, {4, tile4x2AVX512}, {1, tile1x2AVX512}},
		{{6, tile6x3AVX512}, {2, tile2x3AVX512}, {1, tile1x3AVX512}},
		{{6, tile6x4AVX512}, {2, tile2x4AVX512}, {1, tile1x4AVX512}},
	},
}

// transposeBlocks covers the matrix with 8 × 8 blocks. At a ragged edge the
// last block overlaps the one before it.
func transposeBlocks(dst, src []float32, ldd, lds, rows, cols int) {
	const side = 8
	if rows < side || cols < side {
		transposeGo(dst, src, ldd, lds, rows, cols)
		return
	}
	for i := 0; i < rows; i += side {
		i := min(i, rows-side)
		transposeStripAVX2(dst[i:], src[i*lds:], ldd, lds, cols/side)
		if j := cols - side; cols%side != 0 {
			transposeStripAVX2(dst[j*ldd+i:], src[i*lds+j:], ldd, lds, 1)
		}
	}
}
