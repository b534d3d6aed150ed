package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/version"
)

type fieldResult struct {
	Program  version.Program
	Field    field.Spec
	Format   int
	Policies map[string]struct {
		Solved     float64
		CosineMean float64 `json:"cosine_mean"`
	}
}

func TestAFileOfAStarsPointsWalksAsTheStar(t *testing.T) {
	t.Chdir(t.TempDir())
	mustRun(t, strings.Fields("gen --dim 4 --field star --density 5 --problems 1 --out star.d")...)
	const eval = "eval --model builtin:attention --floor --problems 30 --all-decodings=false --field "
	want := runJSON[fieldResult](t, strings.Fields(eval+"star --density 5 --dim 4")...)
	for _, file := range []string{"star.csv", "star.npy"} {
		mustRun(t, "inspect", "star.d", "--points", file)
		got := runJSON[fieldResult](t, strings.Fields(eval+file)...)
		if got.Field.Table.Len() != 13 || got.Program != version.Running() {
			t.Errorf("%s: the record is %v, by %v", file, got.Field, got.Program)
		}
		for _, policy := range []string{"network", "untrained", "visible", "peak", "planes"} {
			if got.Policies[policy] != want.Policies[policy] || got.Policies[policy].Solved == 0 {
				t.Errorf("%s: %s has %v, and on the star %v", file, policy, got.Policies[policy], want.Policies[policy])
			}
		}
	}
}

func TestADatasetAndAModelOutliveTheirFileOfPoints(t *testing.T) {
	t.Chdir(t.TempDir())
	const points = "p1,p2\n2,0\n0,1\n-1,-0.5\n0.25,-1\n"
	writeFile(t, "mine.csv", points)
	mustRun(t, strings.Fields("gen --field mine.csv --floor --radius 0.5 --problems 200 --out data")...)
	writeFile(t, "other.csv", points+"1,1\n")
	mustFail(t, exitFailure, "other settings (field custom (n=3, 4 points", strings.Fields("gen --field other.csv --floor --radius 0.5 --problems 200 --out data")...)
	if err := os.Remove("mine.csv"); err != nil {
		t.Fatal(err)
	}
	mustRun(t, strings.Fields("inspect data --verify --png pairs.png")...)
	mustRun(t, strings.Fields("train --data data --hidden 8 --epochs 2 --fresh --out model.safetensors")...)
	for _, name := range []string{"data", "model.safetensors"} {
		got := runJSON[fieldResult](t, "inspect", name, "--points", "back.csv", "--force")
		if back := string(readFile(t, "back.csv")); back != points || got.Format != 3 || got.Program != version.Running() {
			t.Errorf("%s has format %d, is by %v, and holds\n%s", name, got.Format, got.Program, back)
		}
	}
	mustRun(t, strings.Fields("eval --model model.safetensors --problems 10 --report eval.html")...)
	if page := wantSelfContained(t, "eval.html"); !strings.Contains(page, "Made by surfmove "+version.Running().String()) {
		t.Error("the report does not name the program")
	}
	mustRun(t, strings.Fields("sweep --model model.safetensors --eval-problems 10 --out swept")...)
}

func TestASweepComparesFilesOfPoints(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "a.csv", "1,0\n-1,1\n-1,-1\n")
	writeFile(t, "b.csv", "1,0\n-1,1\n0,-1\n")
	const sweep = "sweep --density 3 --problems 100 --epochs 1 --hidden 4 --eval-problems 10 --out sweep --field star,b.csv,"
	wantSweep(t, strings.Fields(sweep+"a.csv"), 3, 3)
	if err := os.Rename("a.csv", "renamed.csv"); err != nil {
		t.Fatal(err)
	}
	writeFile(t, "earlier.csv", string(readFile(t, filepath.Join("sweep", "results.csv"))))
	wantSweep(t, strings.Fields(sweep+"renamed.csv --beside earlier.csv"), 0, 0)
	var fields []string
	for _, row := range sweepRows(t, "sweep") {
		fields = append(fields, row["field"])
	}
	if !slices.Equal(fields, []string{"star", "custom:b.csv", "custom:renamed.csv"}) {
		t.Errorf("the results have the fields %q", fields)
	}
	wantInFigure(t, "sweep", "solved-pixels", "a.csv, mlp 4", "b.csv, mlp 4", "renamed.csv, mlp 4")
	writeFile(t, "renamed.csv", "1,0\n-1,1\n-1,-2\n")
	wantSweep(t, strings.Fields(sweep+"renamed.csv"), 1, 1)
}

func TestMisusedFilesOfPointsAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "p.csv", "1,0\n-1,1\n")
	writeFile(t, "same.csv", "x,y\n1,0\n-1,1\n")
	for line, want := range map[string]string{
		"gen --field p.csv --dim 5 --out d":                                  "is for dimension 3",
		"gen --field q.csv --out d":                                          "q.csv",
		"gen --field stra --dim 3 --out d":                                   "or name a CSV or .npy file",
		"eval --model builtin:attention --field p.csv --dim 5":               "is for dimension 3",
		"eval --model builtin:graph --field p.csv":                           "builtin:attention reads that field",
		"eval --model builtin:attention --field p.csv --walks p.csv --force": "one of this command's inputs",
	} {
		mustFail(t, exitFailure, want, strings.Fields(line)...)
	}
	for line, want := range map[string]string{
		"gen --field p.csv --density 5 --out d":                    "has no density",
		"eval --model builtin:attention --field p.csv --density 5": "has no density",
		"sweep --field p.csv,same.csv --out d":                     "the same points",
	} {
		mustFail(t, exitUsage, want, strings.Fields(line)...)
	}
}
