//go:build systems

package systems

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// genFlags covers every family with every field. A dataset holds float32, which hides most
// differences in the last place, so each family is also written as MPS, with all its digits.
func genFlags() []string {
	all := []string{
		"--dim 3 --field star --density 9 --radius 0.5 --floor", "--dim 8 --field star --density 9", "--dim 5 --labeller apex",
		"--dim 3-40 --compress zstd", "--from workshop.mps transport.mps lp_wedge.mtx --perturb 0.2",
	}
	for _, family := range lp.Families() {
		all = append(all, fmt.Sprintf("--family %s --dim 3-24 --mps", family))
		for _, kind := range field.Kinds() {
			all = append(all, fmt.Sprintf("--family %s --dim 5 --field %s", family, kind))
		}
	}
	return all
}

// checkSameBytes compares with this machine's build, whose bytes the tests of gen pin.
func checkSameBytes(t *testing.T, other program) {
	native, work := system{}.build(t), t.TempDir()
	if err := os.CopyFS(work, os.DirFS(examples())); err != nil {
		t.Fatal(err)
	}
	for i, flags := range genFlags() {
		ours, theirs := fmt.Sprint("ours", i), fmt.Sprint("theirs", i)
		succeed(t, native(work, strings.Fields("gen --problems 40 --out "+ours+" "+flags)...))
		succeed(t, other(work, strings.Fields("gen --problems 40 --out "+theirs+" "+flags)...))
		files, err := os.ReadDir(filepath.Join(work, ours))
		if err != nil || len(files) < 2 {
			t.Fatalf("gen %s wrote %v: %v", flags, files, err)
		}
		for _, file := range files {
			want, _ := os.ReadFile(filepath.Join(work, ours, file.Name()))
			got, err := os.ReadFile(filepath.Join(work, theirs, file.Name()))
			if err != nil || !bytes.Equal(got, want) {
				t.Errorf("gen %s: %s differs (%v)", flags, file.Name(), err)
				break
			}
		}
	}
}

func TestARM64(t *testing.T) {
	t.Parallel()
	s := arm64(t)
	surfmove := s.build(t)
	t.Run("same bytes", func(t *testing.T) { checkSameBytes(t, surfmove) })
	t.Run("tests", func(t *testing.T) {
		s.goTool(t, "test", "-vet=off", "-short", "-exec", s.emulator, "./internal/numeric/repro", "./internal/numeric/vec", "./internal/nn/kernel", "./internal/solver/certify", "./pkg/dataset")
	})
	// The demo command also evaluates the graph model, which would take the emulator many minutes.
	t.Run("a small demo", func(t *testing.T) {
		dir := t.TempDir()
		succeed(t, surfmove(dir, strings.Fields("gen --dim 3 --density 3 --problems 2000 --out data")...))
		succeed(t, surfmove(dir, strings.Fields("train --data data --hidden 32,32 --batch 32 --epochs 4 --out model.safetensors")...))
		var result struct {
			Policies map[string]struct {
				Cosine float64 `json:"cosine_mean"`
			}
		}
		out, err := surfmove(dir, strings.Fields("eval --model model.safetensors --problems 50 --report eval.html --json")...).Output()
		if err == nil {
			err = json.Unmarshal(out, &result)
		}
		if err != nil || result.Policies["network"].Cosine < 0.8 {
			t.Errorf("the network has not learned: %v, %v", result, err)
		}
		wantOutput(t, surfmove(examples(), "solve", "workshop.mps", "--model", "builtin"), "3582.35")
	})
}

func TestAMD64V3(t *testing.T) {
	t.Parallel()
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		t.Skip("skipped: this test needs an x86-64 processor with AVX2")
	}
	checkSameBytes(t, system{env: []string{"GOAMD64=v3"}}.build(t))
}

// One fused product can change one value in a hundred million, which no sample would show. ARM64
// fuses all that x86-64 does, and more.
func TestTheCompilerFusesNothingThatGenRuns(t *testing.T) {
	listing := system{env: []string{"GOARCH=arm64"}}.goTool(t, "build", "-gcflags=-S", "./internal/numeric/repro", "./internal/numeric/vec",
		"./internal/solver/certify", "./internal/control", "./pkg/lp/...", "./pkg/field", "./pkg/surface", "./pkg/alfamove/...", "./pkg/dataset/...", "./pkg/problems")
	fused := regexp.MustCompile(`\((\S+\.go):(\d+)\)\s+FN?M(ADD|SUB)[SD]\s`).FindAllStringSubmatch(listing, -1)
	if len(fused) == 0 {
		t.Fatal("the listing does not even show the calls of math.FMA")
	}
	for _, at := range fused {
		var line int
		source, err := os.ReadFile(at[1])
		if err == nil {
			_, err = fmt.Sscan(at[2], &line)
		}
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(strings.Split(string(source), "\n")[line-1], "math.FMA") {
			t.Errorf("%s:%d: a product is fused into this sum: write float64(x*y)", at[1], line)
		}
	}
}
