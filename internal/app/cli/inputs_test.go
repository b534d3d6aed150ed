package cli

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestNoCommandWritesOverItsInputOrItsOtherOutput(t *testing.T) {
	job, dir := trainingJob(t), t.TempDir()
	mustFail(t, exitFailure, "inputs", append(job, "--force", "--out", filepath.Join(job[2], "shard-000000.arrow"))...)
	mustRun(t, "gen", "--dim", "3", "--mps", "--problems", "2", "--out", dir)
	mustFail(t, exitFailure, "inputs", "gen", "--from", filepath.Join(dir, "problem-000001.mps"), "--mps", "--problems", "2", "--force", "--out", dir)
	page := filepath.Join(dir, "a.html")
	mustFail(t, exitUsage, "one file", "eval", "--model", "builtin", "--walks", page, "--report", page)
	mustFail(t, exitUsage, "--figures writes", "eval", "--model", "builtin", "--figures", dir, "--report", filepath.Join(dir, "paths.svg"))
}

// wedge copies the example in the MTX layout into a new working folder.
func wedge(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(example(""))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

func TestForceSparesEveryFileThatBelongsToAnInput(t *testing.T) {
	needUnix(t)
	wedge(t)
	mustRun(t, "gen", "--dim", "3", "--problems", "5", "--out", "data")
	mustRun(t, "gen", "--dim", "3", "--problems", "2", "--mps", "--out", "mps")
	writeFile(t, "my net.sh", "exit 1")
	writeFile(t, "net.sh", "exit 1")
	writeFile(t, "m.checkpoint", string(readFile(t, filepath.Join(testenv.Root(), "pkg", "net", "builtin.safetensors"))))
	err := errors.Join(os.Symlink("lp_wedge_c.mtx", "soft.html"), os.Link("lp_wedge_hi.mtx", "hard.csv"),
		os.Symlink("mps/problem-000001.mps", "alias.mps"), os.Symlink("data/manifest.json", "page.html"))
	before := snapshot(t, ".")
	if err := errors.Join(err, os.Symlink("data", "linked")); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{
		"solve lp_wedge.mtx --path lp_wedge_b.mtx",
		"solve lp_wedge.mtx --path ./data/../lp_wedge_u0.mtx",
		"solve lp_wedge.mtx --path lp_wedge_z0.mtx",
		"solve lp_wedge.mtx --path hard.csv",
		"track lp_wedge.mtx --report soft.html",
		"eval --model builtin lp_wedge.mtx --walks lp_wedge_lo.mtx",
		"eval --model builtin lp_wedge.mtx --report soft.html",
		"eval --command false --like data --walks data/shard-000000.arrow",
		"eval --command false --like linked --walks data/manifest.json",
		"eval --command false --like data --report page.html",
		"eval --command ./net.sh --like data --walks net.sh",
		"gen --from alias.mps --mps --problems 2 --out mps",
		"inspect linked --png data/shard-000000.arrow",
		"train --data data --out linked/manifest.json",
		"train --data data --from m.checkpoint --out m",
	} {
		mustFail(t, exitFailure, "this command's inputs", append(strings.Fields(line), "--force")...)
	}
	for _, command := range []string{`sh "my net.sh"`, `sh my\ net.sh`, `run --weights='my net.sh'`} {
		mustFail(t, exitFailure, "this command's inputs", "eval", "--command", command, "--like", "data", "--walks", "my net.sh", "--force")
	}
	if os.Remove("linked") != nil || !maps.Equal(snapshot(t, "."), before) {
		t.Error("a file has changed")
	}
	mustRun(t, "solve", "lp_wedge.mtx", "--path", "lp_wedge_walk.mtx")
}

func TestASweepSparesItsInputs(t *testing.T) {
	needUnix(t)
	t.Chdir(t.TempDir())
	const job = "sweep --dim 3 --field cube --density 3 --eval-problems 5 --out study "
	mustRun(t, strings.Fields(job+"--problems 200 --epochs 1")...)
	models, _ := filepath.Glob("study/models/*.safetensors")
	if len(models) != 1 {
		t.Fatalf("the models are %q", models)
	}
	work := filepath.Join("study", "work", strings.TrimSuffix(filepath.Base(models[0]), ".safetensors"))
	model := string(readFile(t, models[0]))
	if err := errors.Join(os.Symlink(models[0], "best"), os.MkdirAll(work, 0o777)); err != nil {
		t.Fatal(err)
	}
	writeFile(t, "study/report.html", model)
	for _, name := range []string{"best", "study/report.html", writeFile(t, filepath.Join(work, "mine"), model)} {
		mustFail(t, exitFailure, "this sweep's inputs", strings.Fields(job+"--seed 1 --force --model "+name)...)
		if string(readFile(t, name)) != model {
			t.Errorf("%s has changed", name)
		}
	}
}

func TestADemoWithoutAFolderLeavesNoDataset(t *testing.T) {
	needUnix(t)
	t.Setenv("TMPDIR", t.TempDir())
	result := runJSON[struct{ Dataset, Model string }](t, "demo", "--problems", "20")
	if result.Dataset != "" || !exists(result.Model) || exists(filepath.Join(filepath.Dir(result.Model), demoData)) {
		t.Errorf("it left %+v", result)
	}
}

func TestTwoOutputsAreOneThroughALink(t *testing.T) {
	needUnix(t)
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Symlink("a.html", "a.csv"), os.Mkdir("figures", 0o777), os.Symlink("figures", "linked")); err != nil {
		t.Fatal(err)
	}
	mustFail(t, exitUsage, "one file", "eval", "--model", "builtin", "--walks", "a.csv", "--report", "a.html")
	mustFail(t, exitUsage, "--figures writes", "eval", "--model", "builtin", "--figures", "figures", "--walks", "linked/paths.svg")
}

func TestTheJSONOfEveryCommandHasTheReadersWarnings(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "a.lp", "max\n x + 2 y\nst\n x + y <= 4\n y <= 3\ngeneral\n x\nend\n")
	for _, line := range []string{
		"solve a.lp", "track a.lp", "eval --model builtin a.lp", "eval --model builtin a.lp --only 0",
		"gen --from a.lp --problems 2 --out data", "gen --from a.lp --problems 2 --mps --out mps",
	} {
		text := mustRun(t, append(strings.Fields(line), "--json")...).stdout
		var result struct{ Warnings []string }
		err := json.Unmarshal([]byte(text), &result)
		if err != nil || strings.Count(text, "\n  \"warnings\"") != 1 || !strings.HasPrefix(result.Warnings[0], "a.lp: line 7: integer columns are relaxed") {
			t.Errorf("%s: the warnings are %q (%v)", line, result.Warnings, err)
		}
	}
}

func TestAFileGivenTwiceIsNamed(t *testing.T) {
	file := filepath.Join(testenv.Root(), "datasets", "examples", "workshop.mps")
	if said := mustRun(t, "eval", "--model", "builtin", file, file).stderr; !strings.Contains(said, "counts twice") {
		t.Errorf("it said %q", said)
	}
}

func TestALinkedCheckpointKeepsItsTarget(t *testing.T) {
	dir := t.TempDir()
	out, original := filepath.Join(dir, "model"), filepath.Join(dir, "original")
	if err := errors.Join(os.WriteFile(original, []byte("kept"), 0o666), os.Symlink(original, out+".checkpoint")); err != nil {
		t.Skip("skipped: this test needs links:", err)
	}
	mustRun(t, append(trainingJob(t), "--force", "--checkpoint-every", "1ns", "--out", out)...)
	if got := readFile(t, original); string(got) != "kept" {
		t.Errorf("the link's target now has %d bytes", len(got))
	}
}
