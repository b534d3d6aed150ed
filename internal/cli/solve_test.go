package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

type solved struct {
	Line                  int
	Status                string
	Objective             float64
	X, Duals, Farkas, Ray map[string]float64
	Steps, Rescues        int
}

func TestSolveAnswersUnderTheFilesNames(t *testing.T) {
	dir := t.TempDir()
	file := writeFile(t, filepath.Join(dir, "p.mps"), strings.ReplaceAll(string(readFile(t, example("workshop.mps"))), "chairs", "=1+1"))
	path, start := filepath.Join(dir, "walk.csv"), writeFile(t, filepath.Join(dir, "start"), "8 1 2")
	for _, flags := range [][]string{nil, {"--model", "builtin"}, {"--start", start, "--path", path}} {
		s := runJSON[solved](t, append([]string{"solve", file}, flags...)...)
		dual := 80*s.Duals["sawing"] + 110*s.Duals["joining"] + 400*s.Duals["timber"]
		if s.Status != "optimal" || math.Abs(s.Objective-60900.0/17) > 1e-9 || math.Abs(dual-s.Objective) > 1e-9 || math.Abs(s.X["=1+1"]-560.0/17) > 1e-9 {
			t.Errorf("%v: %+v", flags, s)
		}
	}
	if walk := string(readFile(t, path)); !strings.HasPrefix(walk, "step,objective,'=1+1,tables,shelves\n0,660,8,1,2\n") {
		t.Errorf("the walk is\n%s", walk)
	}
	mustFail(t, exitFailure, "--force", "solve", file, "--path", path)
	mustFail(t, exitNoVerdict, "no verdict", "solve", file, "--max-steps", "1")
	mustFail(t, exitFailure, "p.mps: line 13", "solve", writeFile(t, file, strings.Replace(string(readFile(t, file)), "timber 4\n", "timber 4,5\n", 1)))
}

func TestTrackAnswersEveryLine(t *testing.T) {
	page := filepath.Join(t.TempDir(), "track.html")
	out := runWithInput(t, "nonsense\n"+string(readFile(t, example("workshop.jsonl"))), "track", example("workshop.mps"), "--report", page)
	var got []string
	for line := range strings.Lines(out.stdout) {
		var s solved
		if err := json.Unmarshal([]byte(line), &s); err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprintf("%d %s %.0f %t", s.Line, s.Status, s.Objective, s.Farkas["big_order"] < 0))
	}
	const want = "0 optimal 3582 false; 1 error 0 false; 2 optimal 4076 false; 3 optimal 3716 false; 4 optimal 3693 false; 5 infeasible 0 true; 6 optimal 3693 false"
	if strings.Join(got, "; ") != want || out.code != exitFailure || !strings.Contains(out.stderr, "standard input: line 1:") {
		t.Errorf("exit code %d with %q\n%s", out.code, got, out.stderr)
	}
	wantSelfContained(t, page)

	r := runJSON[driftResult](t, "track", "--dim", "5", "--updates", "20", "--model", "builtin", "--rounds", "8", "--report", page, "--force")
	if last := r.Runs[len(r.Runs)-1]; len(r.Runs) != 16 || last.Cold.Agreed != 20 || last.Steps == 0 {
		t.Errorf("%d runs, of which the last is %+v", len(r.Runs), last)
	}
	wantSelfContained(t, page)
	mustFail(t, exitUsage, "unknown drift", "track", "--drift", "wind")
}
