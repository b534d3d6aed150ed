// Package testenv finds what some tests need from outside the repository. Where it is missing the
// test is skipped, or fails if SURFMOVE_TEST_STRICT is set, as it is in CI.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Missing skips or fails the test, and says what it lacks.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("SURFMOVE_TEST_STRICT") != "" {
		t.Fatalf("this test needs %s", what)
	}
	t.Skipf("skipped: this test needs %s", what)
}

// Root returns the repository's folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..", "..")
}

// Shared returns a path inside the folder "shared" beside the repository, which holds the LP
// collection that may not be redistributed. CI cannot install that folder, so without it the test
// always skips.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	folder := filepath.Join(Root(), "..", "shared")
	path := filepath.Join(folder, filepath.Join(elem...))
	if _, err := os.Stat(folder); err != nil {
		t.Skipf("skipped: this test needs %s", path)
	}
	if _, err := os.Stat(path); err != nil {
		Missing(t, path)
	}
	return path
}

// Program returns the path of an outside program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}

// NodeModule returns the folder tools/node, in which Node.js finds the named package.
func NodeModule(t testing.TB, name string) string {
	t.Helper()
	Program(t, "node")
	dir := filepath.Join(Root(), "tools", "node")
	if _, err := os.Stat(filepath.Join(dir, "node_modules", name)); err != nil {
		Missing(t, "the npm package "+name+" (run `npm ci` in tools/node)")
	}
	return dir
}

// Binary builds the surfmove program for a test that needs a process of its own.
func Binary(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "surfmove")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	Restore(t, "surfmove", path) // go build links again unless this copy is up to date
	build := exec.Command(Program(t, "go"), "build", "-ldflags=-s -w", "-o", path, "./cmd/surfmove")
	build.Dir = Root()
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("building surfmove: %v\n%s", err, out)
	}
	Keep(t, "surfmove", path)
	return path
}

// OneThread is for Python's environment, and holds PyTorch and NumPy to one thread. Theirs wait for each other by
// spinning, which beside other tests can take ten times as long as the work.
const OneThread = "OMP_NUM_THREADS=1"

// PythonCommand returns the interpreter that SURFMOVE_PYTHON names, or else python3.
func PythonCommand() string { return cmp.Or(os.Getenv("SURFMOVE_PYTHON"), "python3") }

// Python returns [PythonCommand] if it has the named modules.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	// Finding a module is enough, and importing PyTorch takes seconds.
	const find = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))"
	python := PythonCommand()
	if exec.Command(python, append([]string{"-c", find}, modules...)...).Run() != nil {
		Missing(t, "Python with "+strings.Join(modules, ", ")+" (SURFMOVE_PYTHON names the interpreter)")
	}
	return python
}
