package net

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// polygon minimises within 24 tangents of the unit circle, and with a third variable that equals the first.
func polygon() *lp.Problem {
	inf := math.Inf(1)
	p := &lp.Problem{Name: "polygon", Columns: slices.Repeat([]lp.Column{{Cost: 1, Lower: -inf, Upper: inf}}, 3)}
	for i := range 24 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 12)
		// Rounded, so that the matrix is the same on every processor.
		terms := []lp.Term{{Column: 0, Value: math.Round(1000*cos) / 1000}, {Column: 1, Value: math.Round(1000*sin) / 1000}}
		p.Rows = append(p.Rows, lp.Row{Lower: -inf, Upper: 1, Terms: terms})
	}
	p.Rows = append(p.Rows, lp.Row{Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 2, Value: -1}}})
	return p
}

// polygonSet has four numbers of rank two. Its optima lie on the upper half of the polygon.
func polygonSet(t *testing.T, seed uint64, count int) *problems.Instances {
	t.Helper()
	var values []float64
	for rng := rand.New(rand.NewPCG(seed, 0)); len(values) < 4*count; {
		x, y := 2*rng.Float64()-1, -0.2-rng.Float64()
		values = append(values, x, y, x/2+y/100, 7)
	}
	set, err := problems.NewInstances(polygon(), []lp.Number{{Index: 0}, {Index: 1}, {Index: 2}, {Kind: lp.UpperBound, Index: 2}}, values)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func wholeData(t *testing.T, set *problems.Instances, threads int) (dir, id string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "data")
	s, err := dataset.Settings{Field: field.Spec{Kind: field.Whole}}.Use(set)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := dataset.Generate(t.Context(), dir, s, dataset.Options{Threads: threads}); err != nil {
		t.Fatal(err)
	}
	d, err := dataset.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return dir, d.ID()
}

func TestTrainingAJump(t *testing.T) {
	dir, id := wholeData(t, polygonSet(t, 1, 2000), 1)
	if _, other := wholeData(t, polygonSet(t, 1, 2000), 3); other != id {
		t.Error("the labels depend on the threads")
	}
	options := Options{Data: []string{dir}, Hidden: []int{32}, Epochs: 40, Batch: 64, Threads: 1}
	m, err := Train(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if info := m.Info(); len(info.Jump.Inputs) != 2 || len(info.Jump.Limits) > 13 || info.Field.Dim != 2 || info.Format != 3 {
		t.Errorf("the format is %d, the field %+v, and the model knows %+v", info.Format, info.Field, info.Jump)
	}
	if err := options.Trained(m); err != nil {
		t.Error(err)
	}
	untrained, err := m.Untrained()
	if err != nil {
		t.Fatal(err)
	}
	if trained, random := jumpSteps(t, m), jumpSteps(t, untrained); trained > 0.3 || random < 1 {
		t.Errorf("a solve takes %g steps, and %g untrained", trained, random)
	}
	if _, err := Train(t.Context(), Options{Data: []string{dir}, From: m, Epochs: 1}); err != nil {
		t.Error(err)
	}
	if _, err := Train(t.Context(), Options{Data: []string{dir}, Arch: "attention"}); err == nil || !strings.Contains(err.Error(), "use the architecture mlp") {
		t.Errorf("attention gives %v", err)
	}
}

func TestTooFewInstancesForAJumpGetAWarning(t *testing.T) {
	sides, err := problems.Vary(polygon(), problems.Shares{"rhs": 0.5}, 1, false, 400)
	if err != nil {
		t.Fatal(err)
	}
	for set, want := range map[*problems.Instances]bool{sides: true, polygonSet(t, 1, 2000): false} {
		dir, _ := wholeData(t, set, 1)
		count := set.Len()
		warned := false
		options := Options{Data: []string{dir}, Hidden: []int{64, 64}, Epochs: 60000 / count, Batch: 32, Threads: 1}
		options.Warn = func(text string) { warned = warned || strings.Contains(text, "by heart") }
		if _, err := Train(t.Context(), options); err != nil || warned != want {
			t.Errorf("%d instances: the warning is %t, and the error %v", count, warned, err)
		}
	}
}

func jumpSteps(t *testing.T, m *Model) (mean float64) {
	t.Helper()
	set := polygonSet(t, 2, 100)
	for i := range set.Len() {
		p, err := set.Problem(i)
		if err != nil {
			t.Fatal(err)
		}
		s := solveBothWays(t, m, p)
		mean += float64(s.StartSteps+s.Steps+s.Pivots) / float64(set.Len())
	}
	return mean
}

func solveBothWays(t *testing.T, m *Model, p *lp.Problem) *alfamove.Solution {
	t.Helper()
	want, err := alfamove.Solve(t.Context(), p, alfamove.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := alfamove.Solve(t.Context(), p, alfamove.Options{Policy: m})
	if err != nil || got.Status != want.Status || got.Status == alfamove.Optimal && math.Abs(got.Objective/want.Objective-1) > 1e-12 {
		t.Fatalf("the jump gives %+v and the error %v, want %+v", got, err, want)
	}
	return got
}

func storedJump(t *testing.T) *Model {
	t.Helper()
	m, err := Load("testdata/jump-format3.safetensors")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAJumpIsProvedWhateverTheInstance(t *testing.T) {
	m := storedJump(t)
	for name, c := range map[string]struct {
		change func(p *lp.Problem)
		want   alfamove.Status
	}{
		"unseen rows": {func(*lp.Problem) {}, alfamove.Optimal},
		"far":         {func(p *lp.Problem) { p.Columns[0].Cost = -1e200 }, alfamove.Optimal},
		"infeasible":  {func(p *lp.Problem) { p.Columns[2].Upper = -5 }, alfamove.Infeasible},
		"unbounded": {func(p *lp.Problem) {
			for i := 5; i < 24; i++ {
				p.Rows[i].Upper = math.Inf(1)
			}
		}, alfamove.Unbounded},
	} {
		p := polygon()
		c.change(p)
		if got := solveBothWays(t, m, p).Status; got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
	if s, err := alfamove.Solve(t.Context(), polygon(), alfamove.Options{Policy: m, MaxSteps: 1}); err != nil || s.Status != alfamove.StepLimit {
		t.Errorf("one step gives %+v and the error %v", s, err)
	}
}

func TestABudgetHoldsAfterAJump(t *testing.T) {
	// Training saw none of the rows that bind here, so the jump leaves several steps.
	tracker, err := alfamove.NewTracker(polygon(), alfamove.Options{Policy: storedJump(t)})
	if err != nil {
		t.Fatal(err)
	}
	for updates := 1; updates < 30; updates++ {
		a, err := tracker.Update(t.Context(), alfamove.Budget{Steps: 1})
		if err != nil || a.StartSteps+a.Steps+a.Pivots > 1 || updates == 1 && a.Status == alfamove.Optimal {
			t.Fatalf("update %d gives %+v and the error %v", updates, a, err)
		}
		if a.Status == alfamove.Optimal {
			return
		}
	}
	t.Error("the updates do not go on from one another")
}

func TestAJumpRefusesAnotherMatrix(t *testing.T) {
	options, other := alfamove.Options{Policy: storedJump(t)}, polygon()
	other.Rows[3].Terms[0].Value += 1e-9
	_, bySolve := alfamove.Solve(t.Context(), other, options)
	_, byTracker := alfamove.NewTracker(other, options)
	for _, err := range []error{bySolve, byTracker, storedJump(t).Fits(2)} {
		if err == nil || !strings.Contains(err.Error(), `"polygon"`) {
			t.Errorf("the error is %v", err)
		}
	}
	tracker, err := alfamove.NewTracker(polygon(), options)
	if err != nil {
		t.Fatal(err)
	}
	if tracker.SetTerms(3, other.Rows[3].Terms) == nil || tracker.AddRow(other.Rows[3]) == nil {
		t.Error("a tracker lets the matrix change")
	}
}

func TestAJumpAllocatesNothing(t *testing.T) {
	tracker, err := alfamove.NewTracker(polygon(), alfamove.Options{Policy: storedJump(t)})
	if err != nil {
		t.Fatal(err)
	}
	p, ctx := polygon(), t.Context()
	sweep := func() {
		for i := range 20 {
			p.Columns[0].Cost, p.Columns[1].Cost, p.Columns[2].Cost = float64(i%7)-3.1, float64(i%3)-1.7, 0
			if err := tracker.SetNumbers(p); err != nil {
				t.Fatal(err)
			}
			if a, err := tracker.Update(ctx, alfamove.Budget{}); err != nil || a.Status != alfamove.Optimal {
				t.Fatalf("the answer is %+v, and the error %v", a, err)
			}
		}
	}
	if count := testing.AllocsPerRun(3, sweep); count > 0 {
		t.Errorf("20 updates allocate %g times", count)
	}
}
