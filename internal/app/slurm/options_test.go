package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestParseOptions(t *testing.T) {
	for text, want := range map[string][]string{
		`-p long --time=2:00`:                   {"-p", "long", "--time=2:00"},
		`--comment="two words" -C 'a|b'`:        {"--comment=two words", "-C", "a|b"},
		`--comment "-p  x" -J'my job'`:          {"--comment", "-p  x", "-Jmy job"},
		`--comment=bare words --exclusive`:      {"--comment=bare words", "--exclusive"},
		`--comment="it's" --job-name=o'neil`:    {"--comment=it's", "--job-name=o'neil"},
		`--export=ALL,A="b c" '--mem=1G' --x11`: {"--export=ALL,A=b c", "--mem=1G", "--x11"},
		`--comment ""`:                          {"--comment", ""},
	} {
		options, err := parseOptions([]string{text})
		if got := slices.Concat(options...); err != nil || !slices.Equal([]string(got), want) {
			t.Errorf("%s gives %q, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		`--time=5 --comment`: "--comment needs a value",
		`-J -p long`:         "-J needs a value",
		`--comment="open -p`: "not closed",
		`long`:               "not an sbatch option",
		`--time=5 --`:        "not an sbatch option",
		`--arr=1-3`:          "makes the array",
		`-a1-3`:              "makes the array",
		`--quiet`:            "needs the job's id",
	} {
		if _, err := parseOptions([]string{text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

// The stand-in for sbatch notes its arguments and SBATCH_GRES, a line for each call.
func TestOnlyTheTasksAskForGPUs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("skipped: this test needs Unix")
	}
	dir := t.TempDir()
	log := filepath.Join(dir, "calls")
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte("#!/bin/sh\necho \"${SBATCH_GRES:-} $*\" >>\"$CALLS\"\necho 7\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	t.Setenv("CALLS", log)
	t.Setenv("SBATCH_GRES", "shard:1")
	job := Job{
		Name: "gen", Dir: dir, Out: filepath.Join(dir, "out"), Command: []string{"true"}, Items: 2, Missing: []int{0, 1}, MaxTasks: 2,
		Sbatch: []string{"--gres gpu:1 --gre=shard:2 -G2 --mem-per-gpu=1G -d afterok:3 -A lab --site-option"}, SbatchFinish: []string{"-p cpu"},
	}
	if _, err := job.Submit(t.Context()); err != nil {
		t.Fatal(err)
	}
	if said, err := exec.Command("sh", "-c", job.Script()).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	text, _ := os.ReadFile(log)
	calls := strings.Split(strings.TrimSpace(string(text)), "\n")
	if len(calls) != 4 {
		t.Fatalf("the calls are %q", calls)
	}
	for i := 0; i < len(calls); i += 2 {
		if tasks := calls[i]; !strings.HasPrefix(tasks, "shard:1 --array=0-1 ") || !strings.HasSuffix(tasks, ".log "+job.Sbatch[0]) {
			t.Errorf("the tasks get %s", tasks)
		}
		if last := calls[i+1]; !strings.HasPrefix(last, " --dependency=afterany:7 ") || !strings.HasSuffix(last, ".log -A lab --site-option -p cpu") {
			t.Errorf("the finishing job gets %s", last)
		}
	}
}
