//go:build systems

package systems

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestWindows(t *testing.T) {
	s := windows(t)
	surfmove := s.build(t)
	t.Run("same bytes", func(t *testing.T) { checkSameBytes(t, surfmove) })
	t.Run("kill and resume", func(t *testing.T) { checkKillAndResume(t, surfmove) })
	t.Run("a library finds its neighbour", func(t *testing.T) {
		dir := t.TempDir()
		inner, outer := filepath.Join(dir, "inner.dll"), filepath.Join(dir, "outer.dll")
		compileDLL(t, inner, "testdata/inner.c")
		compileDLL(t, outer, "testdata/outer.c", inner)
		t.Setenv("SURFMOVE_TEST_DLL", "Z:"+outer)
		out := s.goTool(t, "test", "-vet=off", "-count=1", "-v", "-exec", s.emulator, "-run", "TestLibraryFindsItsNeighbour", "./internal/nn/kernel/cuda")
		if !strings.Contains(out, "--- PASS: TestLibraryFindsItsNeighbour") {
			t.Error(out)
		}
	})
}

func checkKillAndResume(t *testing.T, surfmove program) {
	const data, model, problem = "мои данные 数", "modèle final.safetensors", "l'atelier é.mps"
	dir := filepath.Join(t.TempDir(), "Zoë's work")
	err := os.CopyFS(dir, os.DirFS(examples()))
	if err == nil {
		err = os.Rename(filepath.Join(dir, "workshop.mps"), filepath.Join(dir, problem))
	}
	if err != nil {
		t.Fatal(err)
	}
	gen := append(strings.Fields("gen --dim 4 --density 3 --problems 60000 --shard-problems 500 --threads 1 --out"), data)
	killOnceWritten(t, surfmove(dir, gen...), filepath.Join(dir, data, "shard-000001.arrow"), filepath.Join(dir, data, "shard-000119.arrow"))
	succeed(t, surfmove(dir, gen...))
	succeed(t, surfmove(dir, "inspect", data, "--verify"))

	train := func(out string) *exec.Cmd {
		return surfmove(dir, append(strings.Fields("train --hidden 64,64 --epochs 6 --threads 1 --checkpoint-every 50ms --resume --data"), data, "--out", out)...)
	}
	killOnceWritten(t, train(model), filepath.Join(dir, model+".checkpoint"), filepath.Join(dir, model))
	wantOutput(t, train(model), "resuming from")
	succeed(t, train("unbroken.safetensors"))
	// The weights are at the end, after a header that holds the time taken.
	resumed, _ := os.ReadFile(filepath.Join(dir, model))
	unbroken, _ := os.ReadFile(filepath.Join(dir, "unbroken.safetensors"))
	if !bytes.HasSuffix(resumed, unbroken[len(unbroken)-64*64*4:]) {
		t.Error("the resumed training gives other weights than an unbroken one")
	}

	wantOutput(t, surfmove(dir, "eval", "--model", model, "--problems", "50", "--report", "résumé 1.html"), "solved")
	wantOutput(t, surfmove(dir, "solve", `.\`+problem, "--model", "builtin", "--path", data+`\путь.csv`), "3582.35")
	wantOutput(t, surfmove(dir, "solve", problem, "--start", data+`\путь.csv`), "3582.35")
}

// killOnceWritten kills cmd when it has written early, and wants late not to be written by then.
func killOnceWritten(t *testing.T, cmd *exec.Cmd, early, late string) {
	t.Helper()
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	testenv.Await(t, early, func() bool { return exists(early) })
	_, _ = cmd.Process.Kill(), cmd.Wait() // the next check tells whether the kill came in time
	if exists(late) {
		t.Fatalf("%v was done before the kill", cmd.Args)
	}
}
