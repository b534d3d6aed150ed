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
	text := mustRun(t, "demo", "--problems", "50", "--out", dir).stdout
	page := wantSelfContained(t, filepath.Join(dir, "report.html"))
	for _, row := range []string{"solved, faces", "solved, lift", "solved, raw"} {
		if !strings.Contains(text, row) || !strings.Contains(page, row) {
			t.Errorf("the table or the page lacks %q", row)
		}
	}
}
