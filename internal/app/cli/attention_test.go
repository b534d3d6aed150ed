package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/field"
)

func evalAttention(flags string) []string {
	return strings.Fields("eval --model builtin:attention --dim 3 --problems 2 --all-decodings=false " + flags)
}

func TestAttentionReadsItsUsualFieldUnlessToldOtherwise(t *testing.T) {
	for flags, want := range map[string]field.Spec{
		"":                                 {Kind: field.Star, Density: 225, Floor: true},
		"--density 7":                      {Kind: field.Star, Density: 7, Floor: true},
		"--floor=false":                    {Kind: field.Star, Density: 225},
		"--field star --density 7":         {Kind: field.Star, Density: 7},
		"--field star --density 7 --floor": {Kind: field.Star, Density: 7, Floor: true},
		"--field cube":                     {Kind: field.Cube, Density: evaluation.UsualDensity},
	} {
		if e := runJSON[evaluation.Evaluation](t, evalAttention(flags)...); e.Field != want || e.Planes == nil || !*e.Planes {
			t.Errorf("with %q it reads %v, and its reader is %v", flags, e.Field, e.Planes)
		}
	}
}

func TestWithoutPlanesTheUntrainedNetworkIsPeak(t *testing.T) {
	for planes, rule := range map[bool]string{true: "planes", false: "peak"} {
		flags := "--dim 6 --density 9 --problems 10 --against builtin:attention"
		if !planes {
			flags += " --planes=false"
		}
		e := runJSON[evaluation.Evaluation](t, evalAttention(flags)...)
		same := func(a, b string) bool { return e.Policies[a].CosineMean == e.Policies[b].CosineMean }
		if *e.Planes != planes || !same("untrained", rule) || same("planes", "peak") || same("network", "builtin:attention") != planes {
			t.Errorf("with %s the figures are %+v", flags, e.Policies)
		}
	}
}

func TestSolveAndTrackRecordWhetherTheReaderWasOn(t *testing.T) {
	file, changes := example("workshop.mps"), filepath.Join(t.TempDir(), "changes.jsonl")
	if err := os.WriteFile(changes, []byte("{}\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{
		{"solve", file}, {"solve", "--dim", "3", "--problems", "2"},
		{"track", file, "--changes", changes}, {"track", "--dim", "3", "--updates", "1", "--drift", "rhs", "--rate", "0.1"},
	} {
		if got := runJSON[readerState](t, args...); got.Planes != nil {
			t.Errorf("%v records a reader without a model", args)
		}
		if got := runJSON[readerState](t, append(args, "--model", "builtin:attention", "--planes=false")...); got.Planes == nil || *got.Planes {
			t.Errorf("%v does not record that the reader was off", args)
		}
	}
}

func TestAttentionAndGraphWalkSideBySide(t *testing.T) {
	got := mustRun(t, evalAttention("--field star --density 7 --against builtin:graph")...)
	if !strings.Contains(got.stderr, "keeps the field facets") || !strings.Contains(got.stdout, "star (density 7") {
		t.Errorf("it says %+v", got)
	}
}

func TestWhatAttentionCannotDoIsRefused(t *testing.T) {
	dir := t.TempDir()
	large, out := filepath.Join(dir, "large"), filepath.Join(dir, "out")
	mustRun(t, "gen", "--dim", "101", "--rows", "2", "--field", "facets", "--problems", "2", "--out", large)
	mustRun(t, "gen", "--dim", "101", "--rows", "2", "--mps", "--problems", "1", "--out", large+"-lp")
	const tooLarge = "at most 100 dimensions, and not 101"
	for command, want := range map[string]string{
		"eval --model builtin:attention --field mosaic":                     "builtin:graph reads that field",
		"eval --model builtin:graph --field star":                           "builtin:attention reads that field",
		"eval --model builtin:graph --planes=false":                         "only attention has a reader",
		"eval --model builtin:attention --dim 101 --density 3 --problems 1": tooLarge,
		"solve --model builtin:attention LARGE-lp/problem-000000.mps":       tooLarge,
		"train --arch attention --data LARGE --out OUT":                     tooLarge,
		"sweep --arch attention --dim 101 --out OUT":                        tooLarge,
		"sweep --arch attention --dim 3 --field facets --out OUT":           "walks only on a cube, a cross, a star or a table of points",
		"sweep --arch attention --dim 3 --field mosaic --out OUT":           "not the field mosaic",
		"sweep --model builtin:attention --dim 3 --radius 1 --out OUT":      "not at radius 1",
		"sweep --model builtin:attention --dim 3 --field facets --out OUT":  "walks only on a cube, a cross, a star or a table of points",
		"sweep --dim 3 --planes=false --out OUT":                            "no cell takes --planes",
	} {
		args := strings.Fields(command)
		for i := range args {
			args[i] = strings.NewReplacer("LARGE", large, "OUT", out).Replace(args[i])
		}
		mustFail(t, exitFailure, want, args...)
	}
	mustFail(t, exitUsage, "--planes needs --model", "solve", example("workshop.mps"), "--planes=false")
	mustFail(t, exitUsage, "only --planes=false can be exported", "export", "--model", "builtin:attention", "--planes", "--out", out)
	mustFail(t, exitUsage, "has no points", "inspect", large, "--points", out)
}

func TestASweepWalksOneAttentionModelWithAndWithoutItsReader(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "given")
	mustRun(t, append(strings.Fields("sweep --model builtin:attention --dim 3,4 --field star,cube --planes=true,false --eval-problems 4 --out"), dir)...)
	cells := map[string]bool{}
	for _, row := range sweepRows(t, dir) {
		cells[strings.Join([]string{row["dim"], row["field"], row["density"], row["floor"], row["no_planes"]}, " ")] = true
	}
	if len(cells) != 16 || !cells["4 star 5 false true"] || !cells["3 cube 3 false false"] {
		t.Errorf("the cells are %v", cells)
	}
	args := smallSweep(filepath.Join(t.TempDir(), "trained"), "--field star --arch attention --layers 1 --hidden 4 --planes=true,false")
	wantSweep(t, args, 2, 1)
	wantSweep(t, args, 0, 0)
}

func TestAGuideWithoutItsReaderIsAnotherGuide(t *testing.T) {
	dir := t.TempDir()
	data, points := filepath.Join(dir, "data"), filepath.Join(dir, "points.csv")
	mustRun(t, append(strings.Fields("gen --dim 3 --field cross --density 3 --problems 5 --model builtin:attention --model-density 7 --planes=false --out"), data)...)
	if got := mustRun(t, "inspect", data, "--points", points).stdout; !strings.Contains(got, "on star (density 7, radius 0, floor) without planes") {
		t.Errorf("inspect says %s", got)
	}
	if got := string(readFile(t, points)); got != "p1,p2\n0,0\n-1,0\n1,0\n0,-1\n0,1\n" {
		t.Errorf("the points are\n%s", got)
	}
}

func TestExportOwnsUpToTheMissingReader(t *testing.T) {
	args := []string{"export", "--model", "builtin:attention", "--force", "--out", filepath.Join(t.TempDir(), "a.onnx")}
	if got := mustRun(t, args...); !strings.Contains(got.stderr, "cannot hold the reader") || !strings.Contains(got.stdout, "without its reader") {
		t.Errorf("it says %+v", got)
	}
	if got := mustRun(t, append(args, "--planes=false")...); got.stderr != "" {
		t.Errorf("it warns %q", got.stderr)
	}
}
