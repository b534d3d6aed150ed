// Package python has no Go code. Its test lets `go test ./...` run the Python package's tests.
package python

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// pytest runs some of the tests in the folder tests, if Python has the modules that they need.
func pytest(t *testing.T, files string, modules ...string) {
	python := testenv.Python(t, append(modules, "pytest", "numpy", "pyarrow")...)
	statSources(t)
	run := exec.Command(python, append([]string{"-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"}, strings.Fields(files)...)...)
	run.Dir, run.Env = "tests", append(os.Environ(), "SURFMOVE_BINARY="+testenv.Binary(t))
	if out, err := run.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

// statSources tells Go's test cache of the files that only the other processes read.
func statSources(t *testing.T) {
	for _, folder := range []string{"python", "examples", "docs", "cmd", "internal", "pkg", "pyproject.toml"} {
		err := filepath.WalkDir(filepath.Join(testenv.Root(), folder), func(_ string, _ fs.DirEntry, err error) error { return err })
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestPackage(t *testing.T) {
	pytest(t, "test_load.py test_shares.py test_evaluate.py test_command.py test_networks.py")
}

func TestEnvironment(t *testing.T) { pytest(t, "test_env.py", "gymnasium", "scipy") }

func TestProblems(t *testing.T) { pytest(t, "test_problems.py", "scipy") }

func TestDAgger(t *testing.T) { pytest(t, "test_dagger.py", "gymnasium", "torch") }

func TestPyTorch(t *testing.T) { pytest(t, "test_torch.py", "torch") }

func TestOtherLibrariesReadOurFiles(t *testing.T) {
	pytest(t, "test_files.py", "polars", "safetensors")
}

func TestWheel(t *testing.T) {
	pytest(t, "test_wheel.py", "build", "hatchling", "pip")
}
