package cudatest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// Build compiles the stand-ins, and makes them the libraries that the test loads.
func Build(t *testing.T) *StandIn {
	t.Helper()
	compiler, dir := testenv.Program(t, "g++"), t.TempDir()
	s := &StandIn{Driver: filepath.Join(dir, "libcuda.so.1"), BLAS: filepath.Join(dir, "libcublas.so.12")}
	WriteModules(t, dir)
	for _, args := range [][]string{{s.Driver, "driver.cpp", "memory.cpp", "launch.cpp"}, {s.BLAS, "cublas.cpp", s.Driver}} {
		build := exec.Command(compiler, append([]string{"-std=c++17", "-O1", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I", dir, "-o"}, args...)...)
		build.Dir = filepath.Join(testenv.Root(), "internal", "nn", "kernel", "cuda", "cudatest", "standin")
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

// WriteModules writes modules.h into dir. It includes the project's CUDA sources, each in a namespace, and lists their kernels.
func WriteModules(t *testing.T, dir string) {
	t.Helper()
	var includes, entries strings.Builder
	// What two modules share must lie outside their namespaces.
	headers, _ := filepath.Glob(filepath.Join(testenv.Root(), "internal", "nn", "arch", "internal", "*", "*.cuh"))
	for _, header := range headers {
		fmt.Fprintf(&includes, "#include %q\n", header)
	}
	sources, _ := filepath.Glob(filepath.Join(testenv.Root(), "internal", "nn", "*", "*", "*", "kernels.cu"))
	for i, source := range sources {
		fmt.Fprintf(&includes, "namespace module%d {\n#include %q\n}\n", i, source)
		ptx, err := os.ReadFile(filepath.Join(source, "..", "..", "kernels.ptx"))
		if err != nil {
			t.Fatal(err)
		}
		for _, found := range regexp.MustCompile(`\.entry (\w+)`).FindAllSubmatch(ptx, -1) {
			fmt.Fprintf(&entries, " ENTRY(module%d, %s)", i, found[1])
		}
	}
	if err := os.WriteFile(filepath.Join(dir, "modules.h"), fmt.Appendf(nil, "%s#define ENTRIES%s\n", &includes, &entries), 0o666); err != nil {
		t.Fatal(err)
	}
}
