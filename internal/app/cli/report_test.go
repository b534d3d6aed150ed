package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestEvalWritesItsFiguresAndAReportAsPDF(t *testing.T) {
	dir := t.TempDir()
	job := append(strings.Fields("eval --model builtin --dim 3 --problems 20 --figures"), dir, "--report", filepath.Join(dir, "eval.pdf"))
	mustRun(t, job...)
	files := snapshot(t, dir)
	for name, start := range map[string]string{"eval.pdf": "%PDF-", "paths.pdf": "%PDF-", "paths.svg": "<svg ", "error-gap.svg": "<svg "} {
		if !strings.HasPrefix(files[name], start) {
			t.Errorf("%s starts with %.20q", name, files[name])
		}
	}
	mustFail(t, exitFailure, "--force", job[:len(job)-2]...)
	mustRun(t, append(job, "--force")...)
	mustFail(t, exitUsage, ".html, .pdf or .svg", "eval", "--model", "builtin", "--report", filepath.Join(dir, "eval.png"))
}

func TestDemoShowsItsNetworkUnderEachDecoding(t *testing.T) {
	dir := t.TempDir()
	text := mustRun(t, "demo", "--problems", "20", "--out", dir).stdout
	page := wantSelfContained(t, filepath.Join(dir, "report.html"))
	for _, row := range []string{"In place of faces", "% with lift", "% with raw"} {
		if !strings.Contains(text, row) || !strings.Contains(page, row) {
			t.Errorf("the text or the page lacks %q", row)
		}
	}
}

func TestDemoEndsWithTheGraphModelBesideItsControls(t *testing.T) {
	r := runJSON[demoResult](t, "demo", "--problems", "30", "--out", t.TempDir())
	solved := func(policy string) float64 { return r.Graph.Policies[policy].Solved }
	if !r.Graph.Field.HasTiles() || solved("network") < solved("untrained")+0.25 || solved("visible") == 0 || solved("fista") == 0 {
		t.Errorf("on the field %v, the figures are %+v", r.Graph.Field, r.Graph.Policies)
	}
	wantSelfContained(t, r.GraphReport)
}
