package cli

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

// trainingJob returns the arguments of a small training, without --out.
func trainingJob(t *testing.T) []string {
	t.Helper()
	data := filepath.Join(t.TempDir(), "data")
	mustRun(t, "gen", "--family", "sphere", "--dim", "3", "--field", "cube", "--density", "3", "--problems", "1000", "--out", data)
	return []string{"train", "--data", data, "--hidden", "32,32", "--batch", "64", "--epochs", "3", "--threads", "2"}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTrainWritesAModelAndReplacesNoneUnasked(t *testing.T) {
	out := filepath.Join(t.TempDir(), "model.safetensors")
	job := append(trainingJob(t), "--out", out)
	result := runJSON[trainResult](t, job...)
	if result.Arch != "mlp" || result.Weights != 10*32+33*32+33*3 || len(result.Training.Curve) != 3 || result.ValidationCosine < 0.7 {
		t.Errorf("the result is %+v", result)
	}
	first := readFile(t, out)
	mustFail(t, exitFailure, "--force", job...)
	mustFail(t, exitFailure, "NaN", append(job, "--force", "--rate", "1e15")...)
	mustFail(t, exitFailure, "unknown device", append(job, "--force", "--device", "abacus")...)
	mustFail(t, exitUsage, "--epochs must be positive", append(job, "--epochs", "0")...)
	mustFail(t, exitUsage, "--data", "train", "--out", out)
	if !bytes.Equal(readFile(t, out), first) {
		t.Error("a failed run changed the model")
	}
	if next := runJSON[trainResult](t, append(job, "--force", "--from", out)...); next.ValidationLoss >= result.ValidationLoss {
		t.Errorf("going on from the model took the loss from %g to %g", result.ValidationLoss, next.ValidationLoss)
	}
	if files, _ := os.ReadDir(filepath.Dir(out)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

// stopAfterACheckpoint runs a training, and signals it a moment after it has
// written a new checkpoint. It returns what the process printed.
func stopAfterACheckpoint(t *testing.T, cmd *exec.Cmd, checkpoint string, signal os.Signal, delay time.Duration) string {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	before, _ := os.ReadFile(checkpoint)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	for {
		select {
		case err := <-exited:
			t.Fatalf("it ended unasked: %v\n%s", err, &stderr)
		case <-time.After(time.Millisecond):
		}
		if now, err := os.ReadFile(checkpoint); err == nil && !bytes.Equal(now, before) {
			break
		}
	}
	time.Sleep(delay)
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	if err := <-exited; err == nil {
		t.Fatalf("it ran to its end in spite of %v", signal)
	}
	return stderr.String()
}

func TestKilledTrainingResumesToTheSameFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("skipped: this test needs Unix signals")
	}
	// On one processor the two workers in this process sleep at a barrier. On two they would spin, for seconds if the machine is busy.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	binary, dir := testenv.Binary(t), t.TempDir()
	calm, troubled := filepath.Join(dir, "calm"), filepath.Join(dir, "troubled")
	job := append(trainingJob(t), "--epochs", "100", "--fresh")
	mustRun(t, append(job, "--out", calm)...)

	job = append(job, "--out", troubled)
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 12 {
		signal := []os.Signal{os.Kill, syscall.SIGTERM, os.Kill, os.Interrupt}[i%4]
		cmd := exec.Command(binary, append(job, "--resume", "--checkpoint-every", "1ns")...)
		said := stopAfterACheckpoint(t, cmd, troubled+".checkpoint", signal, time.Duration(rng.IntN(3000))*time.Microsecond)
		if signal != os.Kill && !strings.Contains(said, "with --resume") {
			t.Errorf("after %v it said %q", signal, said)
		}
	}
	mustFail(t, exitFailure, "unfinished training", job...)
	mustRun(t, append(job, "--resume")...)
	if !bytes.Equal(readFile(t, calm), readFile(t, troubled)) {
		t.Error("the resumed model differs from the undisturbed one")
	}
	if files, _ := os.ReadDir(dir); len(files) != 2 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestResumingAFinishedTrainingSucceeds(t *testing.T) {
	out := filepath.Join(t.TempDir(), "model.safetensors")
	job := append(trainingJob(t), "--resume", "--out", out)
	mustRun(t, job...)
	first := readFile(t, out)
	if said := mustRun(t, job...).stderr; !strings.Contains(said, "is done") || !runJSON[trainResult](t, job...).AlreadyDone {
		t.Errorf("it said %q", said)
	}
	mustFail(t, exitFailure, "seed 0, and this one has 1", append(job, "--seed", "1")...)
	if !bytes.Equal(readFile(t, out), first) {
		t.Error("the model has changed")
	}
	// A requeued job that replaces its own start must not train a second time.
	job = append(job, "--force", "--from", out)
	if runJSON[trainResult](t, job...).AlreadyDone || !runJSON[trainResult](t, job...).AlreadyDone {
		t.Error("going on from the model in place was not done exactly once")
	}
}

func TestTrainRefusesAnOutputThatAnotherRunHas(t *testing.T) {
	out := filepath.Join(t.TempDir(), "model.safetensors")
	claim, err := atomicfile.Claim(out, false)
	if err != nil {
		t.Fatal(err)
	}
	defer claim.Release()
	mustFail(t, exitFailure, "another", append(trainingJob(t), "--force", "--out", out)...)
}
