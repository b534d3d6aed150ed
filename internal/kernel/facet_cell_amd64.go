//go:build !purego

package kernel

func init() {
	cellLoops[AVX2] = cellRoutines{squashAVX2, blendAVX2, blendBackAVX2}
	cellLoops[AVX512] = cellRoutines{squashAVX512, blendAVX512, blendBackAVX512}
}
