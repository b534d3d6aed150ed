package problems

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

func varied(t *testing.T, text string, evaluation bool, count int) *Instances {
	t.Helper()
	shares, err := ParseShares(text)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Vary(plantLP(t), shares, 7, evaluation, count)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestVaryMultipliesEachNumberWithinItsShare(t *testing.T) {
	s, low, high := varied(t, "cost=0.2,rhs=0.1", false, 500), math.Inf(1), 0.0
	for i := range s.Len() {
		p, _ := s.Problem(i)
		factor := p.Columns[0].Cost / 3
		low, high = min(low, factor), max(high, factor)
		load, band := p.Rows[0], p.Rows[3]
		if load.Lower != load.Upper || math.Abs(load.Upper/6-1) > 0.1 || load.Upper == 6 || band.Lower != -band.Upper ||
			p.Columns[0].Upper != 4 || p.Columns[1].Cost/2 == factor {
			t.Fatalf("instance %d is %+v", i, p)
		}
	}
	if low < 0.8 || low > 0.81 || high > 1.2 || high < 1.19 {
		t.Errorf("the factors run from %v to %v", low, high)
	}
	own, _ := s.Values(nil, 3)
	fewer, _ := varied(t, "rhs=0.1, cost=0.2", false, 4).Values(nil, 3)
	other, _ := varied(t, "cost=0.2,rhs=0.1", true, 4).Values(nil, 3)
	if !slices.Equal(own, fewer) || own[0] == other[0] {
		t.Errorf("instance 3 is %v, among fewer %v, and for evaluation %v", own, fewer, other)
	}
	for _, text := range []string{"", "cost", "price=0.1", "cost=-1", "cost=nan", "cost=1,cost=2", "rhs=1,upper_side=1"} {
		if _, err := ParseShares(text); err == nil {
			t.Errorf("%q is taken", text)
		}
	}
	if _, err := Vary(plantLP(t), Shares{"lower": 0.1}, 0, false, 1); err == nil {
		t.Error("bounds that are all zero are said to vary")
	}
}

func TestSolveAgreesWithColdSolvesOnAnyThreads(t *testing.T) {
	s := varied(t, "cost=2,rhs=1.5,upper=0.9", false, tinyRunInstances+40)
	var points [2][][]float64
	statuses := map[alfamove.Status]int{}
	for run, threads := range []int{1, 3} {
		err := Solve(t.Context(), s, SolveOptions{Threads: threads}, func(i int, a *Answer) error {
			p, _ := s.Problem(i)
			cold, err := alfamove.Solve(t.Context(), p, alfamove.Options{})
			if i != len(points[run]) || a.Status != cold.Status || math.Abs(a.Objective-cold.Objective) > 1e-9 ||
				a.X != nil && math.Abs(p.Objective(a.X)-cold.Objective) > 1e-9 {
				t.Errorf("instance %d: %+v, and cold %+v", i, a, cold)
			}
			points[run] = append(points[run], slices.Concat(a.X, a.Duals))
			statuses[a.Status]++
			return err
		})
		if err != nil || len(points[run]) != s.Len() {
			t.Fatalf("%d answers: %v", len(points[run]), err)
		}
	}
	if !reflect.DeepEqual(points[0], points[1]) || statuses[alfamove.Optimal] == 0 || statuses[alfamove.Infeasible] == 0 {
		t.Errorf("the answers depend on the threads, or %v lacks a verdict", statuses)
	}
}

func TestBoundsThatMeetInOneInstanceKeepTheDimension(t *testing.T) {
	s := open(t, "upper:x,lower_side:line,rhs:load\n4,-4,6\n0,-4,6\n4,2,6\n4,-4,99\n")
	for i := range 3 {
		p, _ := s.Problem(i)
		cold, _ := alfamove.Solve(t.Context(), p, alfamove.Options{})
		prepared, err := Prepare(t.Context(), s, i)
		if err != nil || prepared.Dim() != 3 || math.Abs(prepared.Solution.Objective-cold.Objective) > 1e-9 {
			t.Errorf("instance %d: %+v, %v", i, prepared, err)
		}
	}
	if _, err := Prepare(t.Context(), s, 3); !Unwalkable(err) {
		t.Errorf("an infeasible instance gives %v", err)
	}
	if _, err := Prepare(t.Context(), s, 4); err == nil || Unwalkable(err) {
		t.Errorf("an instance past the end gives %v", err)
	}
}

func TestASketchKnowsAnInstanceInAnyForm(t *testing.T) {
	sketch, err := open(t, "cost:x,rhs:load\n1,5\n2,7\n").Sketch()
	if err != nil {
		t.Fatal(err)
	}
	other := open(t, "upper_side:load,cost:y,lower_side:load,cost:x\n7,2,7,2\n7,2,7,1\n")
	theirs, _ := other.Sketch()
	known, _ := other.Problem(0)
	unknown, _ := other.Problem(1)
	if sketch.Shared(theirs) != 1 || !sketch.Has(Fingerprint(known)) || sketch.Has(Fingerprint(unknown)) {
		t.Errorf("the sketches share %d", sketch.Shared(theirs))
	}
	known.Rows = slices.Concat(known.Rows[:3], []lp.Row{{Lower: -4, Upper: 4, Terms: []lp.Term{{Value: 1}}}})
	if sketch.Has(Fingerprint(known)) {
		t.Error("another matrix is taken for the same")
	}
	if many, _ := varied(t, "cost=0.1", false, 2*SketchSize+5).Sketch(); many.Len() != SketchSize {
		t.Errorf("a sketch of many has %d", many.Len())
	}
}

func TestExpandFindsFilesInFoldersPatternsAndLists(t *testing.T) {
	t.Chdir(t.TempDir())
	_ = os.MkdirAll("d/empty", 0o700)
	for name, text := range map[string]string{"d/b.MPS.gz": "", "d/a.lp": "", "d/._a.lp": "", "d/notes.txt": "", "x[1].lp": "",
		"d/list": "\ufeff# mine\r\na.lp\r\n\r\n\"x[1].lp\"\r\nd/*.gz\r\n", "bad": "d/a.lp\nnone.lp\n"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{
		"d": "d/a.lp d/b.MPS.gz", "d/*.lp": "d/a.lp", "x[1].lp": "x[1].lp", "@d/list": "d/a.lp x[1].lp d/b.MPS.gz",
	} {
		if paths, err := Expand(name); err != nil || filepath.ToSlash(strings.Join(paths, " ")) != want {
			t.Errorf("%s gives %q, %v", name, paths, err)
		}
	}
	for name, want := range map[string]string{"d/empty": "no LP file", "*.mtx": "matches", "@bad": "bad: line 2", "@none": "none"} {
		if _, err := Expand(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

// pandas saves a missing name as "".
func TestAnEmptyNameInAListIsNotItsFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"train.lp": "", "test.lp": "", "list": "train.lp\n\"\"\n"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if paths, err := Expand("@list"); err != nil || !slices.Equal(paths, []string{"train.lp"}) {
		t.Errorf("the list gives %v and %v", paths, err)
	}
}
