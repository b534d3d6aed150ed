package cli

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/slurm"
	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &stderr)
	}
	return string(out)
}

func TestOnARealSlurm(t *testing.T) {
	testenv.Slurm(t)
	binary, local, dir := testenv.Binary(t), t.TempDir(), filepath.Join(t.TempDir(), "it's 100% a $folder")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	submit := func(args []string) (s slurm.Submission) {
		if err := json.Unmarshal([]byte(output(t, binary, append(args, "--slurm", "--json")...)), &s); err != nil {
			t.Fatal(err)
		}
		return s
	}
	drain := func() {
		testenv.Await(t, "an empty queue", func() bool { return output(t, "squeue", "--noheader") == "" })
	}

	job := strings.Fields("gen --dim 5 --field cross --problems 700 --shard-problems 100 --out")
	mustRun(t, append(job, local)...)
	job = append(job, "my data", "--slurm-tasks", "3", "--sbatch=--time=5 --comment='passed -on'")
	output(t, "scontrol", "update", "PartitionName=main", "State=DOWN") // the tasks wait, so one can be cancelled
	first := submit(job)
	mustFail(t, exitFailure, "unfinished", "inspect", "my data") // it is claimed before any task has run
	t.Setenv("SQUEUE_NAMES", "another")
	if again := submit(job); !slices.Equal(first.Tasks, []int{0, 1, 2}) || len(again.Tasks) != 0 || len(again.Queued) != 3 {
		t.Errorf("the first submission is %+v, and the second %+v", first, again)
	}
	_ = os.Unsetenv("SQUEUE_NAMES") // Setenv restores it
	if comments := output(t, "squeue", "--noheader", "--format=%k"); comments != "passed -on\npassed -on\n" {
		t.Errorf("the jobs' comments are %q", comments)
	}
	output(t, "scancel", first.Array+"_1")
	output(t, "scontrol", "update", "PartitionName=main", "State=UP")
	drain()
	if log := string(readFile(t, filepath.Join(first.Logs, "finish-"+first.Finish+".log"))); !strings.Contains(log, "lacks the shards 1,4") {
		t.Errorf("the last job said %q", log)
	}
	if second := submit(job); !slices.Equal(second.Tasks, []int{1}) {
		t.Errorf("after the cancellation, the submission is %+v", second)
	}
	drain()
	wantSameFiles(t, "my data", local)
	if last := submit(job); last.Array != "" || last.Finish != "" {
		t.Errorf("with nothing missing, the submission is %+v", last)
	}

	shard := filepath.Join("my data", "shard-000002.arrow")
	data := readFile(t, shard)
	data[len(data)/2] ^= 1
	writeFile(t, shard, string(data))
	if quick, full := submit(job), submit(append(job, "--verify")); len(quick.Tasks) != 0 || len(full.Tasks) != 3 {
		t.Errorf("with a changed byte, the submission is %+v, and with --verify %+v", quick, full)
	}
	drain()
	wantSameFiles(t, "my data", local)

	// A refused extension leaves the dataset usable.
	refused := strings.Fields("gen --dim 5 --field cross --problems 900 --shard-problems 100 --slurm --sbatch=-pnowhere --out")
	if said, err := exec.Command(binary, append(refused, "my data")...).CombinedOutput(); err == nil || !strings.Contains(string(said), "partition") {
		t.Errorf("a wrong partition gives %q", said)
	}
	wantSameFiles(t, "my data", local)

	script := output(t, binary, append(strings.Fields("sweep --dim 3 --density 3 --problems 100 --epochs 1 --eval-problems 20 --threads 2 --slurm-print --out"), "my sweep")...)
	output(t, "sh", "-c", script)
	drain()
	wantSelfContained(t, filepath.Join("my sweep", "report.html"))
	if cell := string(readFile(t, filepath.Join("my sweep", "cells", "n3-cube-d3-r0-mlp-s0.json"))); !strings.Contains(cell, `"threads":2`) {
		t.Errorf("the cell did not use the two CPUs granted: %.300s", cell)
	}
}
