package cudatest

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/surfmove/surfmove/internal/testenv"
)

// Build compiles the stand-ins, and makes them the libraries that the test loads.
func Build(t *testing.T) *StandIn {
	t.Helper()
	compiler, dir := testenv.Program(t, "g++"), t.TempDir()
	s := &StandIn{Driver: filepath.Join(dir, "libcuda.so.1"), BLAS: filepath.Join(dir, "libcublas.so.12")}
	for _, args := range [][]string{{s.Driver, "driver.cpp", "memory.cpp", "launch.cpp"}, {s.BLAS, "cublas.cpp", s.Driver}} {
		build := exec.Command(compiler, append([]string{"-std=c++17", "-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o"}, args...)...)
		build.Dir = filepath.Join(testenv.Root(), "internal", "kernel", "cuda", "cudatest", "standin")
		if out, err := build.CombinedOutput(); err != nil {
			t.Fatalf("building %s: %v\n%s", args[0], err, out)
		}
	}
	library, err := purego.Dlopen(s.Driver, purego.RTLD_NOW)
	if err != nil {
		t.Fatal(err)
	}
	purego.RegisterLibFunc(&s.Fail, library, "standin_fail")
	purego.RegisterLibFunc(&s.Count, library, "standin_calls")
	purego.RegisterLibFunc(&s.Report, library, "standin_report")
	t.Setenv("SURFMOVE_CUDA_DRIVER", s.Driver)
	t.Setenv("SURFMOVE_CUBLAS", s.BLAS)
	s.Watch(t)
	return s
}
