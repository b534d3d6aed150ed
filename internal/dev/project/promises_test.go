package project

import (
	"encoding/json"
	"flag"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

var release = flag.String("release", "", "the `folder` of a release's sources, with its program surfmove built in it")

// promisedFile has a line for each command, flag, JSON key, CSV column and Python name of any release.
const promisedFile = "testdata/promised.txt"

func lines(text string) []string { return strings.Split(strings.TrimSpace(text), "\n") }

// describePython lists what a Python program can depend on in the package under root, and in the
// protocol. The scenarios have run in dir.
func describePython(t *testing.T, dir, program, root string) []string {
	python := testenv.Python(t, "numpy", "pyarrow")
	t.Setenv("PYTHONPATH", filepath.Join(root, "python"))
	t.Setenv("SURFMOVE_BINARY", program)
	return lines(run(t, dir, python, "-B", filepath.Join(testenv.Root(), "internal/dev/project/testdata/describe.py")))
}

func TestTheReleasesCommandsFlagsKeysAndPythonNamesRemain(t *testing.T) {
	dir, program := t.TempDir(), testenv.Binary(t)
	check := func(t *testing.T, present []string, python bool) {
		for _, line := range lines(read(t, "internal/dev/project/"+promisedFile)) {
			if strings.HasPrefix(line, "python: ") == python && !slices.Contains(present, line) {
				t.Errorf("this is gone: %s", line)
			}
		}
	}
	check(t, slices.Collect(maps.Keys(describe(t, dir, program, t.Errorf))), false)
	t.Run("Python", func(t *testing.T) { check(t, describePython(t, dir, program, testenv.Root()), true) })
}

// .ci/api runs this for each release.
func TestARelease(t *testing.T) {
	if *release == "" {
		t.Skip("skipped: this test needs -release")
	}
	old, oldDir := filepath.Join(*release, "surfmove"), t.TempDir()
	offered := slices.Collect(maps.Keys(describe(t, oldDir, old, t.Logf))) // some scenarios are of a later release
	_, err := os.Stat(filepath.Join(*release, "python"))
	if err == nil {
		offered = append(offered, describePython(t, oldDir, old, *release)...)
	}
	listed := lines(read(t, "internal/dev/project/"+promisedFile))
	all := slices.Compact(slices.Sorted(slices.Values(append(offered, listed...))))
	if len(all) > len(listed) {
		err := os.WriteFile(promisedFile, []byte(strings.Join(all, "\n")+"\n"), 0o666)
		t.Errorf("%s lacked %d of the release's lines, so they were added (error: %v)", promisedFile, len(all)-len(listed), err)
	}

	program, dir := testenv.Binary(t), t.TempDir()
	describe(t, dir, program, t.Errorf)
	t.Run("its datasets open, and are written again the same", func(t *testing.T) {
		for manifest := range written(t, oldDir, "manifest.json") {
			run(t, oldDir, program, "inspect", "--verify", filepath.Dir(manifest))
		}
		shards := written(t, dir, "*.arrow")
		for name, want := range written(t, oldDir, "*.arrow") {
			// The demo's settings are no promise.
			if shards[name] != want && !strings.HasPrefix(name, "demo/") {
				t.Errorf("%s has other bytes", name)
			}
		}
	})
	t.Run("its models give the same directions", func(t *testing.T) {
		for model := range written(t, oldDir, "*.safetensors") {
			got, want := meanCosine(t, oldDir, program, model), meanCosine(t, oldDir, old, model)
			if !(math.Abs(got-want) < 1e-3) || want == 0 {
				t.Errorf("%s: the mean cosine is %g, and was %g", model, got, want)
			}
		}
	})
}

func meanCosine(t *testing.T, dir, program, model string) float64 {
	var result struct {
		Policies map[string]struct {
			Cosine float64 `json:"cosine_mean"`
		}
	}
	err := json.Unmarshal([]byte(run(t, dir, program, "eval", "--model", model, "--problems", "20", "--json")), &result)
	if err != nil {
		t.Fatal(err)
	}
	return result.Policies["network"].Cosine
}
