package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// smallSweep returns the words of a quick sweep into dir. flags must give the fields.
func smallSweep(dir, flags string) []string {
	return append(strings.Fields("sweep --dim 3 --density 3 --problems 100 --epochs 2 --threads 1 "+flags), "--out", dir)
}

const tinyCube = "--field cube --hidden 8 --eval-problems 40"

// sweepRows returns the rows of a sweep's results, each by column.
func sweepRows(t *testing.T, dir string) []map[string]string {
	t.Helper()
	return readCSV(t, filepath.Join(dir, "results.csv"))
}

func sweepNumber(t *testing.T, row map[string]string, column string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(row[column], 64)
	if err != nil {
		t.Fatalf("%s: %v", column, err)
	}
	return v
}

func wantSweep(t *testing.T, args []string, ran, trained int) {
	t.Helper()
	if r := runJSON[sweepResult](t, args...); r.Ran != ran || r.Trained != trained {
		t.Errorf("%v ran %d cells and trained %d networks, want %d and %d", args, r.Ran, r.Trained, ran, trained)
	}
}

func wantInFigure(t *testing.T, dir, figure string, texts ...string) {
	t.Helper()
	drawing := string(readFile(t, filepath.Join(dir, "figures", figure+".svg")))
	for _, text := range texts {
		if !strings.Contains(drawing, ">"+text+"<") {
			t.Errorf("%s does not show %q", figure, text)
		}
	}
}

func TestSweepShowsUntrainedVisibleAndOneInterval(t *testing.T) {
	dir := t.TempDir()
	out := mustRun(t, smallSweep(dir, tinyCube+" --details")...)
	row := sweepRows(t, dir)[0]
	if untrained, visible := sweepNumber(t, row, "solved_untrained"), sweepNumber(t, row, "solved_visible"); untrained <= 0 || untrained >= visible {
		t.Errorf("untrained solves %v, and visible %v", untrained, visible)
	}
	if row["weights"] != "107" { // 9 pixels to 8 values to 3, with biases
		t.Errorf("--hidden 8 gives %s weights", row["weights"])
	}
	wantInFigure(t, dir, "solved-pixels", "cube: visible", "cube, mlp 8: untrained", "random")
	wantInFigure(t, dir, "solved-density", "cube: "+row["best_control"])
	wantInFigure(t, dir, "solved-training", "d=3")
	wantInFigure(t, dir, "learning", "density 3")
	interval := fmt.Sprintf("%.1f-%.1f", 100*sweepNumber(t, row, "solved_low"), 100*sweepNumber(t, row, "solved_high"))
	if !strings.Contains(wantSelfContained(t, filepath.Join(dir, "report.html")), interval) || !strings.Contains(out.stdout, interval) {
		t.Errorf("the page or the table lacks the interval %s of results.csv:\n%s", interval, out.stdout)
	}
}

func TestSweepFlagsATrainingThatWasCutShortAndNoOther(t *testing.T) {
	dir := t.TempDir()
	job := append(strings.Fields("sweep --dim 3 --density 5 --problems 3000 --epochs 32 --field cross,cube --hidden 32,32 --eval-problems 300 --threads 1 --out"), dir)
	out, rows := mustRun(t, job...).stdout, sweepRows(t, dir)
	if rows[0]["still_improving"] != "false" || rows[1]["still_improving"] != "true" || !strings.Contains(out, "still improving in 1 of 2") || !strings.Contains(out, "cannot see") {
		t.Errorf("the cube alone must be flagged:\n%s", out)
	}
	wantInFigure(t, dir, "learning", "still improving")
	for _, row := range rows {
		if best := sweepNumber(t, row, "solved_"+row["best_control"]); math.Abs(sweepNumber(t, row, "solved")-best-sweepNumber(t, row, "lead")) > 1e-5 || row["best_control"] == "visible" {
			t.Errorf("the lead is wrong in %v", row)
		}
	}
	if first, _, _ := strings.Cut(out, "\n"); !strings.Contains(first, "the best control that sees no more") {
		t.Errorf("it begins with %q", first)
	}
	wantSweep(t, append(job, "--fista", "5"), 2, 0)
	if again := sweepRows(t, dir)[1]; again["fista_iterations"] != "5" || again["gain_over_pilot"] != rows[1]["gain_over_pilot"] {
		t.Errorf("with --fista it is %v", again)
	}
}

func TestSweepReusesItsModels(t *testing.T) {
	dir := t.TempDir()
	wantSweep(t, smallSweep(dir, tinyCube), 1, 1)
	first := sweepRows(t, dir)[0]
	wantSweep(t, smallSweep(dir, tinyCube+" --decode raw"), 1, 0)
	if raw := sweepRows(t, dir)[0]; raw["decode"] != "raw" || raw["solved"] == first["solved"] || raw["train_seconds"] != first["train_seconds"] {
		t.Errorf("with faces %v, and with raw %v", first, raw)
	}
	wantSweep(t, smallSweep(dir, "--field cube --hidden 8 --eval-problems 41"), 1, 0)
	wantSweep(t, smallSweep(dir, tinyCube), 0, 0)
	if again := sweepRows(t, dir)[0]; again["solved"] != first["solved"] {
		t.Errorf("it solved %s, and then %s", first["solved"], again["solved"])
	}
	wantSweep(t, smallSweep(dir, tinyCube+" --controls apex"), 1, 0)
	sweepNumber(t, sweepRows(t, dir)[0], "solved_apex")
	wantSweep(t, smallSweep(dir, tinyCube+" --hidden 4,4 --floor=false,true"), 3, 3)
}

func TestSweepCompletesAFolderOfFormat1(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(testenv.Root(), "internal", "app", "cli", "testdata", "sweep-format1"))); err != nil {
		t.Fatal(err)
	}
	before, job := sweepRows(t, dir)[0], smallSweep(dir, "--field facets --eval-problems 40")
	wantSweep(t, job, 1, 0)
	after := sweepRows(t, dir)[0]
	for _, column := range []string{"solved", "solved_random", "pairs", "train_seconds"} {
		if after[column] != before[column] {
			t.Errorf("%s was %s, and is %s", column, before[column], after[column])
		}
	}
	sweepNumber(t, after, "solved_untrained")
	wantSweep(t, append(job, "--seeds", "2"), 1, 1)
}

func TestSweepPlotsCeilingsBesideAnotherSweep(t *testing.T) {
	trained, dir := t.TempDir(), t.TempDir()
	mustRun(t, smallSweep(trained, tinyCube)...)
	job := append(strings.Fields("sweep --arch none --dim 3,6 --field star --floor=false,true --density 3,41 --eval-problems 100 --out"), dir)
	wantSweep(t, append(job, "--beside", filepath.Join(trained, "results.csv")), 8, 0)
	rows := sweepRows(t, dir)
	sparse, dense := rows[4], rows[7]
	if dense["solved"] != "" || dense["floor"] != "true" || sweepNumber(t, dense, "solved_visible") <= sweepNumber(t, sparse, "solved_visible") {
		t.Errorf("a sparse star gives %v, and a dense one with the floor %v", sparse, dense)
	}
	wantInFigure(t, dir, "solved-pixels", "cube, mlp 8", "star: visible", "star with floor: visible")
	mustFail(t, exitFailure, "cannot be compared", append(job, "--decode", "lift", "--beside", filepath.Join(trained, "results.csv"))...)
	mustFail(t, exitFailure, "copy it out", append(job, "--beside", filepath.Join(dir, "results.csv"))...)
	// A folder without a training takes any budget.
	wantSweep(t, smallSweep(dir, tinyCube), 1, 1)
}

func TestSweepRefusesFlagsThatNoCellTakes(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	for flags, want := range map[string]string{
		"--field cube --looks 4": "no cell takes --looks", "--field cube --layers 4": "no cell takes --layers",
		"--field facets --floor": "no cell takes --floor", "--arch none --hidden 8": "no cell takes --hidden",
		"--controls nobody": "nobody", "--hidden 0": "no width", "--model builtin": "trains nothing", "--field mosaic --looks -1": "0 or more",
	} {
		if out := runWithInput(t, "", smallSweep(dir, flags)...); out.code == exitDone || !strings.Contains(out.stderr, want) {
			t.Errorf("%s gives %d and %q", flags, out.code, out.stderr)
		}
	}
	mustFail(t, exitUsage, "standard output", smallSweep("-", "")...)
	if _, err := os.Stat(dir); err == nil {
		t.Error("a refused sweep made its folder")
	}
}

func TestSweepOfAGivenModelTrainsNothing(t *testing.T) {
	dir := t.TempDir()
	wantSweep(t, append(strings.Fields("sweep --model builtin:graph --field mosaic --dim 8 --density 3 --looks 0,16 --eval-problems 30 --out"), dir), 2, 0)
	rows := sweepRows(t, dir)
	for _, column := range []string{"solved", "solved_visible", "looks_per_step", "pixels_per_step"} {
		if sweepNumber(t, rows[1], column) <= sweepNumber(t, rows[0], column) {
			t.Errorf("%s is %s without looks, and %s with them", column, rows[0][column], rows[1][column])
		}
	}
	wantInFigure(t, dir, "solved-looks", "mosaic, density 3, graph", "mosaic, density 3: visible", "16")
	if r := runJSON[sweepResult](t, append(strings.Fields("sweep --model builtin --field facets,cube --density 3 --dim 3 --eval-problems 9 --out"), dir)...); r.Ran != 1 || len(r.Skipped) != 1 {
		t.Errorf("a model that reads one of two fields gives %+v", r)
	}
}

func TestSweepTrainsOneModelForAllLooks(t *testing.T) {
	dir := t.TempDir()
	const flags = "--field mosaic --arch graph,mlp --hidden 8 --layers 2 --eval-problems 20 --looks "
	wantSweep(t, smallSweep(dir, flags+"0,2"), 3, 2)
	wantSweep(t, smallSweep(dir, flags+"0,2,8"), 1, 0)
	var cells []string
	for _, row := range sweepRows(t, dir) {
		cells = append(cells, fmt.Sprint(row["arch"], row["layers"], "-", row["looks"]))
	}
	if !slices.Equal(cells, []string{"graph2-0", "graph2-2", "graph2-8", "mlp0-0"}) {
		t.Errorf("the cells are %v", cells)
	}
}
