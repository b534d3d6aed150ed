package cudatest

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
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
	object := func(source string) string { return compile(t, compiler, dir, source) }
	runCompiler(t, compiler, "-shared", "-o", s.Driver, object("driver.cpp"), object("memory.cpp"), object("launch.cpp"))
	runCompiler(t, compiler, "-shared", "-o", s.BLAS, object("cublas.cpp"), s.Driver)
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

// compile returns the object file of a source, in dir. Many packages need it, so it is kept under a
// digest of all that the compiler reads.
func compile(t *testing.T, compiler, dir, source string) string {
	const flags = "-std=c++17 -O1 -Wall -Wextra -Werror -fPIC"
	args, object := append(strings.Fields(flags), "-I", dir, source), filepath.Join(dir, source+".o")
	read := slices.Concat([]byte(flags), runCompiler(t, compiler, "--version"), runCompiler(t, compiler, append(args, "-E", "-P")...))
	name := fmt.Sprintf("%x.o", sha256.Sum256(read))
	if !testenv.Restore(t, name, object) {
		runCompiler(t, compiler, append(args, "-c", "-o", object)...)
		testenv.Keep(t, name, object)
	}
	return object
}

func runCompiler(t *testing.T, compiler string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(compiler, args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = filepath.Join(testenv.Root(), "internal", "nn", "kernel", "cuda", "cudatest", "standin"), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, &stderr)
	}
	return out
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
