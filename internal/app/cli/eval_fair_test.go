package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
)

func TestAProblemWithNothingToWalkCountsForNoPolicy(t *testing.T) {
	for name, text := range map[string]string{
		"one point":           "Maximize\n a + 2 b + c\nSubject To\n a + b + c <= 0",
		"one point, far":      "Maximize\n a + 2 b\nSubject To\n 0.1 a + 0.3 b <= 70.1\nBounds\n a >= 101\n b >= 200",
		"one point, by equal": "Maximize\n a + 2 b\nSubject To\n a + b = 2\n a - b = 0",
		"level":               "Maximize\n a + b\nSubject To\n a + b <= 1\n a + b >= 1\n c <= 4",
		"no objective":        "Maximize\n 0 a\nSubject To\n a + b <= 1",
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			file := writeFile(t, filepath.Join(dir, "a.lp"), text+"\nEnd\n")
			e := runJSON[evaluation.Evaluation](t, "eval", "--model", "builtin", file, example("workshop.mps"))
			if e.Problems != 1 || e.Files[0].Status != "optimal" {
				t.Errorf("%d problems count, and it is %+v", e.Problems, e.Files[0])
			}
			mustFail(t, exitFailure, "no policy has a step to take", "eval", "--model", "builtin", file)
			mustFail(t, exitFailure, "no walk to label", "gen", "--from", file, "--field", "facets", "--out", filepath.Join(dir, "data"))
		})
	}
}

func TestAnOptimalStartIsReplacedOrOwnedUpTo(t *testing.T) {
	e := runJSON[evaluation.Evaluation](t, "eval", "--model", "builtin", "--minimize", example("workshop.mps"))
	if f := e.Files[0]; f.Policies["exact"].Steps == 0 || !f.Policies["exact"].Solved || f.Start == "" {
		t.Errorf("it is walked as %+v", f.Walked)
	}
	line := writeFile(t, filepath.Join(t.TempDir(), "a.lp"), "Maximize\n x\nSubject To\n x <= 3\nEnd\n")
	if got := mustRun(t, "eval", "--model", "builtin", line).stderr; !strings.Contains(got, "solved by every policy") {
		t.Errorf("it warns %q", got)
	}
}

func TestEvalWarnsOfAModelsOwnFilesAndOfProblemsUnlikeThem(t *testing.T) {
	dir, own, other := t.TempDir(), example("workshop.mps"), example("transport.mps")
	in := func(name string) string { return filepath.Join(dir, name) }
	copied := writeFile(t, in("renamed.mps"), string(readFile(t, own)))
	mustRun(t, "gen", "--from", own, "--field", "facets", "--problems", "200", "--out", in("own"))
	mustRun(t, "gen", "--dim", "3", "--field", "facets", "--problems", "200", "--out", in("random"))
	mustRun(t, "train", "--data", in("own"), "--epochs", "1", "--rounds", "2", "--out", in("first"))
	mustRun(t, "train", "--data", in("random"), "--epochs", "1", "--from", in("first"), "--out", in("second"))
	const seen, unlike = "learned from 1 of the files", "but random sphere problems are walked"
	for _, c := range []struct {
		want string
		args []string
	}{
		{unlike, []string{in("first"), "--problems", "2"}},
		{"", []string{in("first"), "--problems", "2", "--family", "sphere"}},
		{"", []string{in("first"), other}},
		{seen, []string{in("first"), other, copied}},
		{seen, []string{in("second"), own}},
		{seen, []string{"builtin", "--against", in("first"), own}},
	} {
		got := mustRun(t, append([]string{"eval", "--model"}, c.args...)...).stderr
		if !strings.Contains(got, c.want) || c.want == "" && strings.Contains(got, "learned from") {
			t.Errorf("%v warns %q, want %q", c.args, got, c.want)
		}
	}
	if got := mustRun(t, "sweep", "--model", in("first"), "--dim", "3", "--eval-problems", "2", "--out", in("sweep")).stderr; !strings.Contains(got, unlike) {
		t.Errorf("sweep warns %q", got)
	}
}

func TestEvalLeadsWithItsAnswer(t *testing.T) {
	page := filepath.Join(t.TempDir(), "a.html")
	job := strings.Fields("eval --model builtin:graph --field mosaic --density 3 --dim 6 --problems 40 --fista 3 --all-decodings=false")
	e, text := runJSON[evaluation.Evaluation](t, job...), mustRun(t, append(job, "--report", page)...).stdout
	want := fmt.Sprintf("The network solves %.1f%% of 40 problems and visible, the best control that sees no more than it does, solves %.1f%%: a difference of ",
		100*e.Policies["network"].Solved, 100*e.Policies["visible"].Solved)
	if e.BestControl != "visible" || e.FISTA != 3 || !strings.HasPrefix(text, want) || strings.Count(text, "\n") > 20 || strings.Contains(text, "gap, median") {
		t.Errorf("the best is %q, fista has %d iterations, and it prints\n%s", e.BestControl, e.FISTA, text)
	}
	if html := string(readFile(t, page)); !strings.Contains(html, "</h1>\n<p>"+want) || strings.Contains(html, "before decoding") || !strings.Contains(html, "gives scores") {
		t.Error("the page begins otherwise, or takes the cosine of scores for one before decoding")
	}
	mustFail(t, exitUsage, "--fista must be", append(job, "--fista", "0")...)
}
