package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/track"
	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/mps"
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

func fault(name string) string {
	return filepath.Join(testenv.Root(), "pkg", "alfamove", "testdata", "faults", name)
}

func TestSolveAndTrackTakeTheSense(t *testing.T) {
	if s := runJSON[solved](t, "solve", example("workshop.mps"), "--minimize"); s.Status != "optimal" || s.Objective > 3000 {
		t.Errorf("%+v", s)
	}
	if r := runJSON[struct{ Answers []solved }](t, "track", example("workshop.mps"), "--minimize"); r.Answers[0].Objective > 3000 {
		t.Errorf("%+v", r)
	}
	mustFail(t, exitUsage, "need the problem's file", "track", "--maximize")
}

func TestSolvePrintsATimestampWhole(t *testing.T) {
	if out := mustRun(t, "solve", fault("timestamps_makespan.mps")).stdout; !strings.Contains(out, " 1700000000043 ") || !strings.Contains(out, " 31\n") {
		t.Error(out)
	}
}

func TestHardFilesCanBeEvaluatedAndLabelled(t *testing.T) {
	for _, name := range []string{"thin_strip.mps", "huge_box.mps", "timestamps_makespan.mps", "nearly_parallel_feasible.mps", "wide_false_ray.mps"} {
		r := runJSON[struct {
			Files []struct {
				Policies map[string]struct{ Solved bool }
			}
		}](t, "eval", fault(name), "--model", "builtin")
		if !r.Files[0].Policies["exact"].Solved {
			t.Errorf("%s: %+v", name, r)
		}
		mustRun(t, "gen", "--from", fault(name), "--field", "facets", "--problems", "50", "--out", filepath.Join(t.TempDir(), "data"))
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestSolveAndTrackGuardTheirFiles(t *testing.T) {
	problem := example("workshop.mps")
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"solve", problem, "--path"}, "step,objective"},
		{[]string{"track", "--updates", "3", "--report"}, "3 updates"},
		{[]string{"track", problem, "--changes", example("workshop.jsonl"), "--report"}, "5 updates"},
	} {
		path := filepath.Join(t.TempDir(), "out")
		mustFail(t, exitUsage, "standard output", append(c.args, "-")...)
		code := Run(t.Context(), append(c.args, path), strings.NewReader(""), closedPipe{}, io.Discard)
		if code != exitFailure || !strings.Contains(string(readFile(t, path)), c.want) {
			t.Errorf("%v: exit code %d, or no %q in the file", c.args, code, c.want)
		}
		if out := runWithInput(t, "", append(c.args, filepath.Join(path, "below"))...); out.code != exitFailure || out.stdout != "" {
			t.Errorf("%v worked, with nowhere to write: %+v", c.args, out)
		}
	}
}

func TestTrackOwnsUpToShiftsAndMissedUpdates(t *testing.T) {
	page := filepath.Join(t.TempDir(), "track.html")
	r := runJSON[driftResult](t, "track", "--drift", "rhs", "--rate", "0.0001,0.1", "--updates", "200", "--steps", "1", "--report", page)
	if slow, fast := r.Runs[0], r.Runs[1]; slow.Shifts != 200 || slow.Cold.Missed != 0 || fast.Cold.Missed == 0 || fast.Cold.Missed != fast.Statuses["unknown"] {
		t.Errorf("%+v with %+v, and %+v with %+v", slow, slow.Cold, fast, fast.Cold)
	}
	if text := string(readFile(t, page)); !strings.Contains(text, "updates with no feasible answer") || !strings.Contains(text, ">none<") {
		t.Error("the page gives a gap for a run with missed updates")
	}
}

func TestSolveAndTrackTellWhatAGraphModelRead(t *testing.T) {
	model := []string{"--model", "builtin:graph", "--field", "mosaic", "--density", "3", "--looks", "32"}
	s := runJSON[track.Reading](t, append([]string{"solve", example("transport.mps")}, model...)...)
	r := runJSON[driftResult](t, append([]string{"track", "--drift", "objective", "--rate", "0.1", "--updates", "10"}, model...)...)
	if run := r.Runs[0]; s.PixelsPerStep == 0 || run.PixelsPerStep == 0 || run.LooksPerStep == 0 || run.Cold.Agreed != 10 {
		t.Errorf("solve read %+v, and track %+v", s, run)
	}
	mustFail(t, exitUsage, "--looks needs --model", "solve", example("transport.mps"), "--looks", "3")
}

func TestSolveWalksFromTheFilesOwnStart(t *testing.T) {
	in, err := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 4, MaxDim: 4}.Instance(5)
	if err != nil {
		t.Fatal(err)
	}
	p := in.Problem()
	p.Start = in.Start
	var text strings.Builder
	if err := mps.Write(&text, p); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "walk.csv")
	mustRun(t, "solve", writeFile(t, path+".mps", text.String()), "--model", "builtin", "--path", path)
	want := ""
	for _, v := range in.Start {
		want += "," + exactNumber(v)
	}
	if first := strings.Split(string(readFile(t, path)), "\n")[1]; !strings.HasSuffix(first, want) {
		t.Errorf("the walk begins at %s, want %s", first, want)
	}
}
