package cli

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestForceReplacesNothingWhileJobsAreQueued(t *testing.T) {
	needUnix(t)
	binary, tools := testenv.Binary(t), t.TempDir()
	script := func(name, body string) {
		if err := os.WriteFile(filepath.Join(tools, name), []byte("#!/bin/sh\n"+body+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	script("sbatch", "cat >/dev/null; echo 7")
	t.Setenv("PATH", tools+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, c := range []struct{ first, more, kept string }{
		{"gen --dim 3 --shard-problems 10 --problems 20", "--problems 40", "shard-000000.arrow"},
		{"sweep --dim 3 --field cross --density 3 --arch none --eval-problems 10", "--density 3,5", "results.csv"},
	} {
		out := filepath.Join(t.TempDir(), "out")
		with := func(flags string) []string { return append(strings.Fields(c.first+" "+flags), "--out", out) }
		kept := filepath.Join(out, c.kept)
		mustRun(t, with("")...)
		output(t, binary, with(c.more+" --slurm")...)
		before := contents(t, out)

		script("squeue", "echo 7 0")
		said, err := exec.Command(binary, with("--seed 5 --slurm --force")...).CombinedOutput()
		if err == nil || !strings.Contains(string(said), "scancel 7") || !maps.Equal(contents(t, out), before) {
			t.Errorf("%s: over a queued job, --force gives %q, and leaves %d of %d files", c.first, said, len(contents(t, out)), len(before))
		}
		script("squeue", "true")
		output(t, binary, with("--seed 5 --slurm --force")...)
		if _, err := os.Stat(kept); err == nil {
			t.Errorf("%s: with an empty queue, --force left %s", c.first, c.kept)
		}
	}
}
