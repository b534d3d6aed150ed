package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// instructionSet names the widest instructions that our kernels use in this run.
func instructionSet() string {
	level, _ := kernel.Best() // main has checked the error
	return map[kernel.Level]string{kernel.Portable: "portable Go", kernel.NEON: "NEON", kernel.AVX2: "AVX2", kernel.AVX512: "AVX-512"}[level]
}

// heldToAVX2 reports whether SURFMOVE_KERNELS keeps our kernels from the processor's AVX-512.
func heldToAVX2() bool {
	level, _ := kernel.Best()
	return level == kernel.AVX2 && slices.Contains(kernel.Levels(), kernel.AVX512)
}

// onlyAVX2 keeps the peers' libraries from AVX-512. ONNX Runtime has no such setting.
var onlyAVX2 = []string{
	"OPENBLAS_CORETYPE=Haswell", "MKL_ENABLE_INSTRUCTIONS=AVX2", "BLIS_ARCH_TYPE=haswell",
	"NPY_DISABLE_CPU_FEATURES=X86_V4 AVX512_ICL AVX512_SPR",
	"ATEN_CPU_CAPABILITY=avx2", "ONEDNN_MAX_CPU_ISA=AVX2", "TORCHINDUCTOR_CPP_MARCH=haswell",
	"NUMBA_CPU_NAME=haswell", "NUMBA_CPU_FEATURES=",
}

var oneThread = []string{
	"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "BLIS_NUM_THREADS=1", "VECLIB_MAXIMUM_THREADS=1",
	"TORCHINDUCTOR_COMPILE_THREADS=1", // no pool of compilers lingers while a side is timed
}

func (r *run) peerEnvironment() []string {
	env := []string{"PYTHONDONTWRITEBYTECODE=1"}
	if cache, err := os.UserCacheDir(); err == nil {
		// What torch.compile builds takes minutes, so it is kept from run to run.
		env = append(env, "TORCHINDUCTOR_CACHE_DIR="+filepath.Join(cache, "surfmove-bench", "inductor"))
	}
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	env = slices.Concat(env, inherited, oneThread, r.blas)
	if heldToAVX2() {
		r.note("The peers are held to AVX2 too, except ONNX Runtime, which has no setting for that.")
		env = append(env, onlyAVX2...)
	}
	return env
}
