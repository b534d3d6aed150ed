package cli

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func example(name string) string { return filepath.Join(testenv.Root(), "datasets", "examples", name) }

func writeFile(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// contents returns the files of a folder, and of those within it, by name.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = string(readFile(t, filepath.Join(dir, name)))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func wantSameFiles(t *testing.T, got, want string) {
	t.Helper()
	if a, b := contents(t, got), contents(t, want); !maps.Equal(a, b) || len(a) == 0 {
		t.Errorf("%s, with %v, differs from %s, with %v", got, slices.Sorted(maps.Keys(a)), want, slices.Sorted(maps.Keys(b)))
	}
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("skipped: this test needs Unix")
	}
}

func TestGenRefusesBadInputAndLeavesFilesAlone(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "thesis.tex"), "years of work")
	for want, flags := range map[string]string{
		"odd":                      "--dim 4 --density 4",
		"at least 2":               "--dim 1",
		"1,953,125":                "--dim 10 --field cube --density 5",
		"thesis.tex":               "--dim 4 --force",
		"unknown family":           "--dim 4 --family blob",
		"use the facets field":     "--dim 3-5 --field cross",
		"too large for this dense": "--dim 5000 --field facets",
	} {
		mustFail(t, exitFailure, want, append([]string{"gen", "--out", dir}, strings.Fields(flags)...)...)
	}
	mustFail(t, exitUsage, "--dim", "gen", "--out", dir)
	if files := contents(t, dir); len(files) != 1 || files["thesis.tex"] != "years of work" {
		t.Errorf("the folder holds %v", files)
	}
}

func TestGenFromFilesAndAModel(t *testing.T) {
	dir := t.TempDir()
	made := runJSON[genResult](t, "gen", "--from", example("workshop.mps"), example("transport.mps"), "--perturb", "0.2", "--problems", "30",
		"--model", "builtin", "--rounds", "4", "--out", dir)
	s := runJSON[datasetSummary](t, "inspect", dir, "--verify")
	if made.Pairs < 60 || s.Pairs != made.Pairs || len(s.Files) != 2 || s.Guide == nil || s.Field.Kind != "facets" || !s.Verified {
		t.Errorf("gen gives %+v, and inspect %+v", made, s)
	}
}

func TestAGraphGuideSeesItsOwnField(t *testing.T) {
	gen := func(dir, flags string) []string {
		return append([]string{"gen", "--dim", "12", "--problems", "10", "--field", "cross", "--model", builtinGraphName, "--out", dir}, strings.Fields(flags)...)
	}
	dir, walks := t.TempDir(), map[string]bool{}
	for _, flags := range []string{"", "--model-density 3", "--model-density 3 --model-floor=false", "--model-density 3 --looks 1"} {
		mustRun(t, gen(dir, flags+" --force")...)
		s := runJSON[datasetSummary](t, "inspect", dir)
		if walks[fmt.Sprint(s.ByActive)] || s.Field.String() != "cross (n=12, density 5, radius 0)" {
			t.Errorf("%q gives %+v", flags, s)
		}
		walks[fmt.Sprint(s.ByActive)] = true
	}
	mustFail(t, exitFailure, "other settings", gen(dir, "--model-density 3 --looks 2")...)
	mustFail(t, exitUsage, "--model-density", gen(dir, "--model-field facets --looks 2")...)
	mustFail(t, exitUsage, "--looks needs --model", "gen", "--dim", "3", "--looks", "2", "--out", dir)
}

func TestGenTakesTheSenseFromItsFlags(t *testing.T) {
	digests := map[string]bool{}
	for _, sense := range []string{"--maximize", "--minimize"} {
		dir := t.TempDir()
		mustRun(t, "gen", "--from", example("workshop.mps"), sense, "--problems", "2", "--out", dir)
		digests[runJSON[datasetSummary](t, "inspect", dir).Files[0].Digest] = true
	}
	if len(digests) != 2 {
		t.Error("both senses give the same problem")
	}
	mustFail(t, exitUsage, "need files", "gen", "--dim", "3", "--maximize", "--out", t.TempDir())
}

func TestGenSkipsAFileWithoutAnOptimum(t *testing.T) {
	dir, cases := t.TempDir(), filepath.Join(testenv.Root(), "pkg", "lp", "testdata", "cases")
	out := mustRun(t, "gen", "--out", dir, "--from", filepath.Join(cases, "infeasible.mps"), example("workshop.mps"), filepath.Join(cases, "unbounded.mps"))
	s := runJSON[datasetSummary](t, "inspect", dir, "--verify")
	if strings.Count(out.stderr, "is skipped") != 2 || len(s.Skipped) != 2 || len(s.Files) != 1 || s.Problems != defaultStarts {
		t.Errorf("gen says %q, and inspect %+v", out.stderr, s)
	}
	mustFail(t, exitFailure, "infeasible", "gen", "--out", t.TempDir(), "--from", filepath.Join(cases, "infeasible.mps"))
}

func TestGenWalksHardFiles(t *testing.T) {
	for _, name := range []string{"huge_box.mps", "thin_strip.mps", "timestamps_makespan.mps", "wide_row_violated.mps"} {
		made := runJSON[genResult](t, "gen", "--out", t.TempDir(), "--from", testenv.Shared(t, "lp", "faults", name))
		if made.Pairs < defaultStarts || made.Unfinished > 0 {
			t.Errorf("%s gives %+v", name, made)
		}
	}
}

func TestGenFloorMosaicAndApex(t *testing.T) {
	for flags, want := range map[string]struct{ format, points, channels int }{
		"--field cross":                  {1, 13, 1},
		"--field cross --floor=false":    {1, 13, 1},
		"--field cross --labeller exact": {1, 13, 1},
		"--field cross --labeller apex":  {2, 13, 1},
		"--field cross --floor":          {2, 13, 2},
		"--field mosaic":                 {2, 12, 8},
		"--field mosaic --floor=false":   {2, 12, 4},
	} {
		dir := t.TempDir()
		mustRun(t, append([]string{"gen", "--dim", "4", "--problems", "5", "--out", dir}, strings.Fields(flags)...)...)
		s := runJSON[datasetSummary](t, "inspect", dir, "--verify", "--png", filepath.Join(t.TempDir(), "pairs.png"))
		if s.Format != want.format || s.Points != want.points || s.Channels != want.channels || (s.Labeller == "apex") != strings.Contains(flags, "apex") {
			t.Errorf("%s gives %+v", flags, s)
		}
	}
	mustFail(t, exitUsage, "no floor", "gen", "--dim", "4", "--field", "facets", "--floor", "--out", t.TempDir())
	mustFail(t, exitUsage, "exact or apex", "gen", "--dim", "4", "--labeller", "guess", "--out", t.TempDir())
}

func TestInspectAGraphModelOfApexLabels(t *testing.T) {
	data, model := t.TempDir(), filepath.Join(t.TempDir(), "model.safetensors")
	mustRun(t, "gen", "--dim", "6", "--field", "mosaic", "--labeller", "apex", "--problems", "100", "--out", data)
	mustRun(t, "train", "--data", data, "--arch", "graph", "--layers", "3", "--epochs", "1", "--out", model)
	said := mustRun(t, "inspect", model).stdout
	for _, want := range []string{"3 layers", "apex labels", "any dimension"} {
		if !strings.Contains(said, want) {
			t.Errorf("%q is not in\n%s", want, said)
		}
	}
}

func TestInspectDrawsOverNoPartOfItsDataset(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, "gen", "--dim", "3", "--problems", "5", "--out", dir)
	mustFail(t, exitFailure, "inputs", "inspect", dir, "--force", "--png", filepath.Join(dir, "shard-000000.arrow"))
}

func TestTheSampleIsWhatItsCommandMakes(t *testing.T) {
	_, command, _ := strings.Cut(string(readFile(t, filepath.Join(testenv.Root(), "datasets", "README.md"))), "surfmove gen ")
	flags, _, _ := strings.Cut(command, " --out")
	fresh := runJSON[genResult](t, append([]string{"gen", "--out", t.TempDir()}, strings.Fields(flags)...)...)
	kept := runJSON[datasetSummary](t, "inspect", filepath.Join(testenv.Root(), "datasets", "sample"), "--verify")
	if !slices.Equal(fresh.ByActive, kept.ByActive) || kept.Pairs == 0 {
		t.Errorf("the command makes %+v, and the sample has %+v", fresh.Counts, kept.Counts)
	}
}

func TestGenSurvivesKillsFlipsAndAFullDisk(t *testing.T) {
	needUnix(t)
	binary, calm, troubled := testenv.Binary(t), t.TempDir(), t.TempDir()
	job := strings.Fields("gen --dim 6 --field cross --problems 40000 --shard-problems 200 --threads 2 --out")
	mustRun(t, append(job, calm)...)

	// A limit on the size of files fails a write as a full disk does.
	limited := exec.Command(testenv.Program(t, "sh"), slices.Concat([]string{"-c", `ulimit -f 100; exec "$@"`, "sh", binary}, job, []string{troubled})...)
	if said, err := limited.CombinedOutput(); err == nil || !strings.Contains(string(said), ".arrow") || len(contents(t, troubled)) > 1 {
		t.Errorf("without room it said %q, and left %d files", said, len(contents(t, troubled)))
	}

	shards := func() int {
		names, _ := filepath.Glob(filepath.Join(troubled, "*.arrow"))
		return len(names)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		before, cmd := shards(), exec.Command(binary, append(job, troubled)...)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for deadline := time.Now().Add(time.Minute); shards() == before && before < 200 && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(rng.IntN(3000)) * time.Microsecond)
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
	t.Logf("the killed runs made %d shards of 200", shards())
	mustRun(t, append(job, troubled)...)
	wantSameFiles(t, troubled, calm)

	names, _ := filepath.Glob(filepath.Join(troubled, "*.arrow"))
	data := readFile(t, names[7])
	data[len(data)/2] ^= 1
	writeFile(t, names[7], string(data))
	mustFail(t, exitFailure, filepath.Base(names[7]), "inspect", troubled, "--verify")
	if again := runJSON[genResult](t, append(job, troubled)...); again.Made != 1 || again.Repaired != 1 {
		t.Errorf("the rerun gives %+v", again)
	}
	wantSameFiles(t, troubled, calm)
}
