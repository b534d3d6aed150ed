package cli

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
)

// weakModel solves about half of its problems.
var weakModel = strings.Fields("eval --model builtin --rounds 2 --dim 8 --seed 3")

func readCSV(t *testing.T, path string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(string(readFile(t, path)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestEvalComparesReplaysAndExportsTheSameWalks(t *testing.T) {
	const problems = 30
	dir := t.TempDir()
	walks := filepath.Join(dir, "walks.csv")
	job := slices.Concat(weakModel, []string{"--problems", fmt.Sprint(problems), "--against", "builtin", "--walks", walks})
	e := runJSON[evaluation.Evaluation](t, job...)
	if e.Model != "builtin" || *e.Seed != 3 || e.Generator.MinDim != 8 || e.Decoding != "faces" {
		t.Errorf("the setup is %+v", e.Setup)
	}
	rows := readCSV(t, walks)
	if len(rows) != problems*len(e.Policies) {
		t.Fatalf("%d rows for %d policies", len(rows), len(e.Policies))
	}
	rows = slices.DeleteFunc(rows, func(row map[string]string) bool { return row["policy"] != "network" })
	unsolved := 0
	mustRun(t, "gen", "--mps", "--evaluation", "--dim", "8", "--seed", "3", "--problems", fmt.Sprint(problems), "--out", filepath.Join(dir, "mps"))
	files, _ := filepath.Glob(filepath.Join(dir, "mps", "*.mps"))
	exported := runJSON[evaluation.Evaluation](t, slices.Concat(weakModel[:5], files)...)
	for i, row := range rows {
		gap, _ := strconv.ParseFloat(row["gap"], 64)
		trace := runJSON[evaluation.Replayed](t, slices.Concat(weakModel, []string{"--only", row["problem"]})...).Policies["network"]
		if trace.Gap != gap || fmt.Sprint(trace.Steps) != row["steps"] || len(trace.Points) != trace.Steps+1 {
			t.Errorf("the walk %v is replayed as %+v", row, trace.Walk)
		}
		if parts := trace.PartsAt != nil; parts == (row["path_match"] == "true") {
			t.Errorf("the walk %v parts: %v", row, parts)
		} else if parts {
			p := trace.Points[*trace.PartsAt]
			if first := slices.Sorted(slices.Values(p.Ranking[:len(p.ExactFace)])); slices.Equal(first, p.ExactFace) {
				t.Errorf("problem %d parts although the exact face is ranked first: %+v", i, p)
			}
		}
		if again := exported.Files[i].Policies["network"]; math.Abs(again.Gap-gap) > 1e-9 || again.Steps != trace.Steps {
			t.Errorf("the walk %v is exported as %+v", row, again)
		}
		if !trace.Solved {
			unsolved++
		}
	}
	d := e.Differences["builtin"]
	if unsolved == 0 || d.Losses != unsolved || d.Wins != 0 || d.Solved != -float64(unsolved)/problems || d.SolvedCI[1] >= 0 || d.CosineMeanCI[1] >= 0 {
		t.Errorf("with %d unsolved, the difference is %+v", unsolved, d)
	}
	mustFail(t, exitFailure, "--force", job...)
}

func TestEvalPrintsDecodingsLooksAndDifferences(t *testing.T) {
	job := strings.Fields("eval --model builtin:graph --field mosaic --density 3 --looks 4 --dim 5 --problems 10 --controls apex --against builtin --details")
	text := mustRun(t, job...).stdout
	for _, want := range []string{"solved, lift", "solved, raw", "looks per step", "pixels per step", "untrained", "visible", "fista", "apex", "network minus"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
	e := runJSON[evaluation.Evaluation](t, job...)
	if len(e.Decodings) != 3 || e.Decodings["faces"].Solved != e.Policies["network"].Solved {
		t.Errorf("the decodings are %+v", e.Decodings)
	}
	for _, name := range []string{"network", "untrained", "fista", "visible"} {
		// The image has 8 tiles, and a tile 10 pixels.
		if f := e.Policies[name]; f.LooksPerStep == 0 || math.Abs(f.PixelsPerStep-80-10*f.LooksPerStep) > 1e-9 {
			t.Errorf("%s takes %v looks and %v pixels", name, f.LooksPerStep, f.PixelsPerStep)
		}
	}
}

// The sign of a last cost of zero chooses the frame, and so what an mlp sees.
func TestAnExportedProblemKeepsItsFrame(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, smallSweep(dir, tinyCube)...)
	model := []string{"eval", "--model", filepath.Join(dir, "models", "n3-cube-d3-r0-mlp-h8-s0.safetensors")}
	problems := strings.Fields("--family sphere,fragen,sparse,degenerate,parallel,scaled,balanced --dim 3 --seed 4 --problems 14")
	mustRun(t, slices.Concat([]string{"gen", "--mps", "--evaluation", "--out", filepath.Join(dir, "mps")}, problems)...)
	files, _ := filepath.Glob(filepath.Join(dir, "mps", "*.mps"))
	drawn, exported := runJSON[evaluation.Evaluation](t, slices.Concat(model, problems)...), runJSON[evaluation.Evaluation](t, slices.Concat(model, files)...)
	if got, want := exported.Policies["network"].CosineMean, drawn.Policies["network"].CosineMean; math.Abs(got-want) > 1e-6 {
		t.Errorf("the mean cosine is %v on the files, and %v on their problems", got, want)
	}
}

func TestLikeSaysThatADatasetsFilesAreNotWalked(t *testing.T) {
	dir, file := t.TempDir(), example("workshop.mps")
	mustRun(t, "gen", "--from", file, "--problems", "2", "--out", dir)
	job := []string{"eval", "--command", "-", "--like", dir}
	const warning = "made from LP files"
	if !strings.Contains(runWithInput(t, "", job...).stderr, warning) || strings.Contains(runWithInput(t, "", append(job, file)...).stderr, warning) {
		t.Error("it must warn without files, and only then")
	}
}

func TestEvalCountsThePixelsOfTheOtherModels(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, smallSweep(dir, tinyCube)...)
	cube := filepath.Join(dir, "models", "n3-cube-d3-r0-mlp-h8-s0.safetensors")
	job := []string{"eval", "--model", "builtin", "--dim", "3", "--problems", "5", "--against", cube}
	if pixels := runJSON[evaluation.Evaluation](t, job...).Policies[cube].PixelsPerStep; pixels != 9 {
		t.Errorf("it reads %v pixels", pixels)
	}
	if text := mustRun(t, append(job, "--details")...).stdout; !strings.Contains(text, "pixels per step") {
		t.Errorf("the pixels are not in\n%s", text)
	}
}

func TestAReplayOfAFileGivesTheFilesOwnOptimum(t *testing.T) {
	file := writeFile(t, filepath.Join(t.TempDir(), "a.lp"), "Minimize\n 2 x + 3 y + 100\nSubject To\n x + y >= 4\n x <= 9\n y <= 9\nEnd\n")
	if text := mustRun(t, "eval", "--model", "builtin", "--only", "0", file).stdout; !strings.Contains(text, "own optimum is 108.") {
		t.Errorf("the optimum is not in\n%s", text)
	}
}

func TestEvalWalksHardFilesAndRecordsThoseWithoutAnOptimum(t *testing.T) {
	dir := t.TempDir()
	file := func(name, text string) string { return writeFile(t, filepath.Join(dir, name+".lp"), text+"\nEnd\n") }
	files := []string{
		file("offset", "Minimize\n end - start\nSubject To\n end - mid >= 7\n mid - start >= 24\nBounds\n 1700000000000 <= start <= 1700000000100\n end <= 1700000000200"),
		file("strip", "Maximize\n y - x\nSubject To\n x - y <= 5\n y - x <= 3\n x + y <= 4e15\nBounds\n x >= 1.7e15"),
		file("infeasible", "Maximize\n x + y\nSubject To\n x + y <= -1"),
		file("unbounded", "Maximize\n x + y\nSubject To\n x - y <= 1"),
	}
	job := slices.Concat([]string{"eval", "--model", "builtin"}, files)
	e := runJSON[evaluation.Evaluation](t, job...)
	if e.Problems != 2 || e.Policies["exact"].Solved != 1 || e.Files[0].Optimum != 31 || e.Files[1].Optimum != 3 ||
		e.Files[2].Status != "infeasible" || e.Files[3].Status != "unbounded" {
		t.Errorf("%+v, with exact %+v", e.Files, e.Policies["exact"])
	}
	if e := runJSON[evaluation.Evaluation](t, "eval", "--model", "builtin", "--minimize", files[3]); e.Files[0].Optimum != 0 {
		t.Errorf("the minimum is %v", e.Files[0].Optimum)
	}
	mustFail(t, exitFailure, "unbounded.lp cannot be walked", append(job, "--only", "3")...)
	mustFail(t, exitFailure, "from 0 to 3", append(job, "--only", "4")...)
}

func TestEvalRefusesBeforeItWalks(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.html")
	for want, flags := range map[string][]string{
		"unknown control": {"--controls", "best"},
		"twice":           {"--against", "builtin", "--against", "builtin"},
		"takes no":        {"--only", "1", "--report", page},
		"are for files":   {"--maximize"},
	} {
		mustFail(t, exitUsage, want, slices.Concat(weakModel, flags)...)
	}
	endless := slices.Concat(weakModel, []string{"--problems", "1000000000"})
	mustFail(t, exitFailure, page, append(endless, "--walks", filepath.Join(page, "walks.csv"))...)
	mustFail(t, exitUsage, "name one file", append(endless, "--walks", page, "--report", page)...)
	mustFail(t, exitFailure, "too large", strings.Fields("eval --model builtin:graph --field mosaic --density 9999 --dim 100")...)
}

func TestAClosedOutputCostsEvalNoFile(t *testing.T) {
	dir := t.TempDir()
	page, walks := filepath.Join(dir, "page.html"), filepath.Join(dir, "walks.csv")
	job := slices.Concat(weakModel, []string{"--problems", "5", "--against", "builtin", "--report", page, "--walks", walks})
	if code := Run(t.Context(), job, strings.NewReader(""), closedPipe{}, io.Discard); code != exitFailure {
		t.Errorf("the exit code is %d", code)
	}
	if !strings.Contains(wantSelfContained(t, page), "Against other models") || len(readCSV(t, walks)) == 0 {
		t.Error("a file is not whole")
	}
}
