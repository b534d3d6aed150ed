// Package python has no Go code. Its test lets `go test ./...` run the Python package's tests.
package python

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// suites sorts the files of the folder tests by the modules that they need. Each suite is one process, since importing
// PyTorch takes seconds.
var suites = []struct{ name, files, modules string }{
	{"PyTorch", "test_torch.py test_fields.py test_dagger.py", "torch gymnasium"},
	{"Package", "test_load.py test_shares.py test_evaluate.py test_command.py test_networks.py", ""},
	{"Wheel", "test_wheel.py", "build hatchling pip"},
	{"Jump", "test_jump.py", "scipy onnxruntime"},
	{"Problems", "test_problems.py", "scipy"},
	{"Environment", "test_env.py", "gymnasium scipy"},
	{"OtherLibrariesReadOurFiles", "test_files.py", "polars safetensors"},
}

func TestPython(t *testing.T) {
	for _, suite := range suites {
		t.Run(suite.name, func(t *testing.T) {
			t.Parallel()
			pytest(t, suite.files, strings.Fields(suite.modules)...)
		})
	}
}

func TestEveryFileIsInASuite(t *testing.T) {
	var listed []string
	for _, suite := range suites {
		listed = append(listed, strings.Fields(suite.files)...)
	}
	slices.Sort(listed)
	files, err := fs.Glob(os.DirFS("tests"), "test_*.py")
	if err != nil || !slices.Equal(files, listed) {
		t.Errorf("the suites run\n%v, and the folder has\n%v (%v)", listed, files, err)
	}
}

// pytest runs some files, if Python has the modules that they need.
func pytest(t *testing.T, files string, modules ...string) {
	python := testenv.Python(t, append(modules, "pytest", "numpy", "pyarrow")...)
	statSources(t)
	run := exec.Command(python, append([]string{"-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"}, strings.Fields(files)...)...)
	run.Dir, run.Env = "tests", append(os.Environ(), testenv.OneThread, "SURFMOVE_BINARY="+testenv.Binary(t))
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
