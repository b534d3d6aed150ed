package cli

import (
	"encoding/csv"
	"encoding/json"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
)

// wantSelfContained fails if the page could run a script or fetch anything, or has no figure.
func wantSelfContained(t *testing.T, path string) string {
	t.Helper()
	page := string(readFile(t, path))
	if found := regexp.MustCompile(`(?i)<script|<iframe|@import|(src|href)="[^#d]`).FindString(page); found != "" || !strings.Contains(page, "<svg") {
		t.Errorf("%s holds %q, or no figure", path, found)
	}
	return page
}

func TestDemoRunsTheWholeJob(t *testing.T) {
	dir := t.TempDir()
	result := runJSON[struct {
		Policies map[string]map[string]json.RawMessage
	}](t, "demo", "--problems", "500", "--out", dir)
	for _, policy := range []string{"network", "exact", "paper", "random", "greedy"} {
		for _, key := range strings.Fields(`solved solved_ci gap_median gap_p99 gap_max path_match path_deviation steps_ratio
			cosine_mean cosine_by_active rescues stops micros_per_step`) {
			if result.Policies[policy][key] == nil {
				t.Errorf("%s has no %s", policy, key)
			}
		}
	}
	wantSelfContained(t, filepath.Join(dir, "report.html"))
	mustFail(t, exitFailure, "--force", "demo", "--out", dir)

	model, picture := filepath.Join(dir, "model.safetensors"), filepath.Join(dir, "pairs.png")
	mustRun(t, "eval", "--model", model, "--dim", "5", "--problems", "5")
	mustFail(t, exitFailure, "one of this command's inputs", "export", "--model", model, "--out", model, "--force")
	if e := runJSON[exportResult](t, "export", "--model", model, "--out", model+".onnx"); e.Field.Density != demoDensity || len(readFile(t, e.File)) < 280_000 {
		t.Errorf("export gives %+v", e)
	}
	cut := writeFile(t, filepath.Join(dir, "cut"), string(readFile(t, model)[:5000]))
	mustFail(t, exitFailure, cut, "eval", "--model", cut)
	mustRun(t, "inspect", filepath.Join(dir, "data"), "--png", picture)
	if _, err := png.Decode(strings.NewReader(string(readFile(t, picture)))); err != nil {
		t.Error(err)
	}
}

func TestEvalOnFilesKeepsTheirNamesAsText(t *testing.T) {
	needUnix(t)
	dir, text := t.TempDir(), string(readFile(t, example("workshop.mps")))
	page := filepath.Join(dir, "report.html")
	e := runJSON[evaluation.Evaluation](t, "eval", "--model", "builtin", "--report", page, example("lp_wedge.mtx"), example("lp_wedge_b.mtx"),
		writeFile(t, filepath.Join(dir, "<script>.mps"), text), writeFile(t, filepath.Join(dir, "=1+1.mps"), text))
	if len(e.Files) != 3 || e.Policies["network"].Solved != 1 || len(e.Policies) != 7 {
		t.Errorf("%d files, with the figures %+v", len(e.Files), e.Policies)
	}
	if !strings.Contains(wantSelfContained(t, page), "&lt;script&gt;.mps") {
		t.Error("the page does not name the file")
	}
}

func TestSweepSkipsResumesAndGrows(t *testing.T) {
	dir := t.TempDir()
	job := strings.Fields("sweep --dim 3 --field cube,star --density 3 --arch mlp,cnn --problems 100 --epochs 1 --eval-problems 50 --out")
	job = append(job, dir)
	if r := runJSON[sweepResult](t, append(job, "--dry-run")...); r.Estimate.Seconds <= 0 || len(contents(t, dir)) != 0 {
		t.Errorf("a dry run gives %+v", r)
	}
	for _, c := range []struct {
		flags        string
		ran, missing int
	}{{"--shard 0/2", 2, 1}, {"", 1, 0}, {"", 0, 0}, {"--seeds 2", 3, 0}} {
		r := runJSON[sweepResult](t, slices.Concat(job, strings.Fields(c.flags))...)
		if r.Ran != c.ran || r.Missing != c.missing || len(r.Skipped) != 1 || !strings.Contains(r.Skipped[0].Reason, "a star has none") {
			t.Errorf("with %q: %+v", c.flags, r)
		}
	}
	mustFail(t, exitFailure, "had --epochs 1", append(job, "--epochs", "2")...)

	rows, err := csv.NewReader(strings.NewReader(string(readFile(t, filepath.Join(dir, "results.csv"))))).ReadAll()
	if err != nil || len(rows) != 7 || strings.Join(rows[0][:9], " ") != "dim field density radius arch seed pixels cosine_mean solved" {
		t.Fatalf("the results are %v; %v", rows, err)
	}
	// Shared problems give every cell the same controls, and the seeds give other networks.
	if released := strings.Fields(`dim field density radius arch seed pixels cosine_mean solved solved_low solved_high cosine_one_active
		cosine_several_active gap_median gap_p99 path_match solved_paper solved_random solved_greedy pairs data_bytes weights gen_seconds
		train_seconds eval_seconds threads micros_per_step`); !slices.Equal(rows[0][:len(released)], released) {
		t.Errorf("the released columns have moved: %v", rows[0])
	}
	if random := slices.Index(rows[0], "solved_random"); rows[1][random] != rows[6][random] || rows[1][7] == rows[2][7] {
		t.Errorf("the results are %v", rows)
	}
	wantSelfContained(t, filepath.Join(dir, "report.html"))
	for _, name := range []string{"solved-density.svg", "cosine-pixels.pdf"} {
		if _, err := os.Stat(filepath.Join(dir, "figures", name)); err != nil {
			t.Error(err)
		}
	}
}
