package cli

import (
	"errors"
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

func TestAFileGivenTwiceIsNamed(t *testing.T) {
	file := filepath.Join(testenv.Root(), "datasets", "examples", "workshop.mps")
	if said := mustRun(t, "eval", "--model", "builtin", file, file).stderr; !strings.Contains(said, "counts twice") {
		t.Errorf("it said %q", said)
	}
}

func TestALinkedCheckpointKeepsItsTarget(t *testing.T) {
	dir := t.TempDir()
	out, original := filepath.Join(dir, "model"), filepath.Join(dir, "original")
	if err := errors.Join(os.WriteFile(original, []byte("kept"), 0o666), os.Symlink(original, out+checkpointSuffix)); err != nil {
		t.Skip("skipped: this test needs links:", err)
	}
	mustRun(t, append(trainingJob(t), "--force", "--checkpoint-every", "1ns", "--out", out)...)
	if got := readFile(t, original); string(got) != "kept" {
		t.Errorf("the link's target now has %d bytes", len(got))
	}
}
