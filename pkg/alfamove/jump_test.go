package alfamove

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/dev/lpsets"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func work(a *Answer) int { return a.StartSteps + a.Steps + a.Pivots }

func updateTo(t *testing.T, tracker *Tracker, p *lp.Problem, guess []int) *Answer {
	t.Helper()
	must(0, tracker.SetNumbers(p))
	if guess != nil {
		must(0, tracker.Jump(guess, nil))
	}
	return must(tracker.Update(t.Context(), Budget{}))
}

func checkAgainstSolve(t *testing.T, p *lp.Problem, got *Answer) {
	t.Helper()
	want := must(Solve(t.Context(), p, Options{}))
	if got.Status != want.Status || got.Status == Optimal && math.Abs(got.Objective-want.Objective) > 2e-12*math.Abs(want.Objective) {
		t.Fatalf("%s at %v, want %s at %v", got.Status, got.Objective, want.Status, want.Objective)
	}
	checkCertificate(t, p, &got.Solution)
}

func TestTheRightRowsLeaveNoStepAndAllocateNothing(t *testing.T) {
	for name, c := range map[string]struct {
		set func(*testing.T) lpsets.Set
		dim int
	}{
		"masses":  {func(*testing.T) lpsets.Set { return lpsets.Masses(4, 10) }, 50},
		"grid118": {func(t *testing.T) lpsets.Set { return grid(t, 118) }, 18},
		"grid300": {func(t *testing.T) lpsets.Set { return grid(t, 300) }, 56},
	} {
		t.Run(name, func(t *testing.T) {
			set := c.set(t)
			teacher, pupil := must(NewTracker(set.Base, Options{})), must(NewTracker(set.Base, Options{}))
			var instances []*lp.Problem
			var labels [][]int
			for i := range 6 {
				p := set.Instance(i)
				checkAgainstSolve(t, p, updateTo(t, teacher, p, nil))
				instances, labels = append(instances, p), append(labels, teacher.Binding(nil))
				a := updateTo(t, pupil, p, labels[i])
				checkAgainstSolve(t, p, a)
				if work(a) != 0 || !a.Exact || len(labels[i]) != c.dim || pupil.Dim() != c.dim || !slices.Equal(pupil.Binding(nil), labels[i]) {
					t.Fatalf("%d steps from %d rows in %d dimensions, exact: %v", work(a), len(labels[i]), pupil.Dim(), a.Exact)
				}
			}
			allocations := testing.AllocsPerRun(3, func() {
				for i, p := range instances {
					updateTo(t, pupil, p, labels[(i+i%2)%len(labels)])
				}
			})
			if allocations != 0 {
				t.Errorf("%v allocations", allocations)
			}
		})
	}
}

func TestAnyJumpEndsInTheRightVerdict(t *testing.T) {
	seen := map[Status]int{}
	for i := range 200 {
		rng := rand.New(rand.NewPCG(7, uint64(i)))
		tracker := must(NewTracker(integerProblem(rng, 8), Options{}))
		for range 10 {
			sides, scores := make([]int, rng.IntN(2*tracker.Sides())), []float32{}
			for at := range sides {
				sides[at], scores = rng.IntN(tracker.Sides()), append(scores, float32(rng.NormFloat64()))
			}
			must(0, tracker.Jump(sides, scores))
			a := must(tracker.Update(t.Context(), Budget{}))
			checkAgainstSolve(t, tracker.Problem(), a)
			seen[a.Status]++
			jolt(t, rng, tracker)
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 100 {
		t.Errorf("the verdicts were %v", seen)
	}
}

// square is max x + y within x ≤ 1, y ≤ 1, 2x ≤ 4 and x + y ≥ −5. Its rows' upper sides are 4, 6 and 8.
func square() *lp.Problem {
	return dense([]float64{1, 1}, []float64{-inf, 1, 0, 1}, []float64{-inf, 0, 1, 1}, []float64{-inf, 2, 0, 4}, []float64{-5, 1, 1, inf})
}

func TestAJumpTakesRowsByScoreAndPassesOverDependentOnes(t *testing.T) {
	tracker := must(NewTracker(square(), Options{}))
	// Each case begins with the factors of the optimum, whose rows a better one must displace.
	for _, c := range []struct {
		scores []float32
		steps  int
	}{{[]float32{3, -1, 2, -2, 9}, 0}, {[]float32{3, 1, 4, -2, 9}, 1}, {[]float32{-1, -3, -2, -4, 0}, 0}, {[]float32{-2, -3, -1, -4, 0}, 1}} {
		must(0, tracker.Jump([]int{4, 6, 8, 11, 5}, c.scores))
		if a := must(tracker.Update(t.Context(), Budget{})); work(a) != c.steps || !slices.Equal(tracker.Binding(nil), []int{4, 6}) {
			t.Errorf("%v: %d steps to the sides %v", c.scores, work(a), tracker.Binding(nil))
		}
	}
}

func TestBadInstancesAndJumpsChangeNothing(t *testing.T) {
	tracker := must(NewTracker(square(), Options{}))
	spoilt := func(spoil func(p *lp.Problem)) error {
		p := square()
		p.Rows[0].Upper = 0
		spoil(p)
		return tracker.SetNumbers(p)
	}
	for i, err := range []error{
		spoilt(func(p *lp.Problem) { p.Rows = p.Rows[:1] }), spoilt(func(p *lp.Problem) { p.Maximize = !p.Maximize }),
		spoilt(func(p *lp.Problem) { p.Offset = inf }), spoilt(func(p *lp.Problem) { p.Columns[1].Cost = inf }),
		spoilt(func(p *lp.Problem) { p.Columns[1].Lower = inf }), spoilt(func(p *lp.Problem) { p.Rows[3].Upper = math.NaN() }),
		tracker.Jump([]int{12}, nil), tracker.Jump([]int{-1}, nil), tracker.Jump([]int{4}, []float32{}), tracker.Jump([]int{4}, []float32{float32(math.NaN())}),
	} {
		if err == nil {
			t.Errorf("call %d was taken", i)
		}
	}
	if a := must(tracker.Update(t.Context(), Budget{})); a.Objective != 2 {
		t.Errorf("the objective is %v", a.Objective)
	}
}

func TestResetForgetsEverything(t *testing.T) {
	set := lpsets.Masses(2, 5)
	used := must(NewTracker(set.Base, Options{}))
	for i := range 5 {
		updateTo(t, used, set.Instance(i), nil)
		used.Reset()
		got, want := updateTo(t, used, set.Instance(9), nil), updateTo(t, must(NewTracker(set.Base, Options{})), set.Instance(9), nil)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%+v, want %+v", got, want)
		}
	}
}

type fixedJumper struct {
	control.Greedy
	sides []int
	score func(*lp.Problem) []float32
	err   error
}

func (j fixedJumper) NewScorer(*lp.Problem) ([]int, func(*lp.Problem) []float32, error) {
	return j.sides, j.score, j.err
}

func TestAJumperIsAskedOnceForEachInstanceAndKeepsToTheBudget(t *testing.T) {
	set, asked := lpsets.Masses(2, 5), 0
	tracker := must(NewTracker(set.Base, Options{}))
	updateTo(t, tracker, set.Instance(0), nil)
	jumper := fixedJumper{sides: tracker.Binding(nil)}
	jumper.score = func(*lp.Problem) []float32 {
		asked++
		return slices.Repeat([]float32{0, float32(math.NaN())}[asked/3:][:1], len(jumper.sides))
	}
	tracker = must(NewTracker(set.Base, Options{Policy: jumper}))
	if a := updateTo(t, tracker, set.Instance(0), nil); work(a) != 0 {
		t.Errorf("%d steps from the right rows", work(a))
	}
	must(0, tracker.SetNumbers(set.Instance(1)))
	for updates := 1; must(tracker.Update(t.Context(), Budget{Steps: 1})).Status != Optimal || updates == 1; updates++ {
		if work(&tracker.answer) != 1 || asked != 2 || updates > 100 {
			t.Fatalf("update %d took %d steps, after %d jumps", updates, work(&tracker.answer), asked)
		}
	}
	checkAgainstSolve(t, set.Instance(2), updateTo(t, tracker, set.Instance(2), nil)) // with scores that are no numbers

	jumper.err = errors.New("another matrix")
	if _, err := NewTracker(set.Base, Options{Policy: jumper}); !errors.Is(err, jumper.err) {
		t.Errorf("the error is %v", err)
	}
}

func TestTrackerAndSolveShowAPolicyOneGeometry(t *testing.T) {
	var seen []lp.Polytope
	spy := surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		seen = append(seen, lp.Polytope{A: slices.Clone(at.Polytope.A), B: slices.Clone(at.Polytope.B), C: slices.Clone(at.Polytope.C)})
		return control.Greedy{}.Advise(at, advice)
	})
	set := lpsets.Masses(2, 3)
	tracker := must(NewTracker(set.Base, Options{Policy: spy}))
	for i := range 3 {
		seen = nil
		checkAgainstSolve(t, set.Instance(i), updateTo(t, tracker, set.Instance(i), nil))
		must(Solve(t.Context(), set.Instance(i), Options{Policy: spy}))
		ours, theirs := seen[0], seen[len(seen)-1]
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
		if ours.Dim() != 9 || !slices.Equal(ours.A, theirs.A) || !slices.Equal(ours.C, theirs.C) || !slices.EqualFunc(ours.B, theirs.B, near) {
			t.Fatalf("%+v, and in Solve %+v", ours, theirs)
		}
	}
	must(0, tracker.SetBounds(4, 0.25, 0.25))
	if checkAgainstSolve(t, tracker.Problem(), must(tracker.Update(t.Context(), Budget{}))); tracker.Dim() != 9 {
		t.Errorf("bounds that meet have left %d dimensions", tracker.Dim())
	}
}

func TestTheFactorsStayOrthogonalOverManyUpdates(t *testing.T) {
	set := lpsets.Masses(4, 10)
	tracker := must(NewTracker(set.Base, Options{}))
	for i := range 300 {
		updateTo(t, tracker, set.Instance(i), nil)
		basis := &tracker.cone.binding
		for j := 1; j < basis.Len(); j++ {
			if product := vec.Dot(basis.Axis(j-1), basis.Axis(j)); math.Abs(product) > 1e-13 {
				t.Fatalf("after %d updates two axes have the product %g", i, product)
			}
		}
	}
}

func TestAJumpSortsScoresThatDifferInTheirLastBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for count := range 200 {
		var j jump
		for at := range count {
			score := float32(rng.IntN(5)-2) * (1 + float32(rng.IntN(40))/2048)
			j.keys = append(j.keys, uint64(falling(score))<<32|uint64(at))
		}
		want := slices.Sorted(slices.Values(j.keys))
		j.sort()
		if !slices.Equal(j.keys, want) {
			t.Fatalf("%d keys are in the order %x", count, j.keys)
		}
	}
}

func TestEditedSparseRowsCountInTheProof(t *testing.T) {
	set, rng := lpsets.Masses(4, 5), rand.New(rand.NewPCG(9, 9))
	tracker := must(NewTracker(set.Instance(0), Options{}))
	for i := range 40 {
		row := rng.IntN(len(set.Base.Rows))
		if r := set.Base.Rows[row]; r.Lower != r.Upper {
			terms := slices.Clone(r.Terms)
			terms[0].Value *= 0.5 + rng.Float64()
			must(0, tracker.SetTerms(row, terms))
		}
		a := updateTo(t, tracker, set.Instance(i/2), nil)
		checkAgainstSolve(t, tracker.Problem(), a)
		if !tracker.proveVertex() {
			t.Fatalf("update %d needs the slow proof", i)
		}
	}
}

// Below y ≤ 1, the row −0.01x + y ≤ 1.5 is nearly parallel to it, and x ≤ 1 is not.
func TestAJumpPassesOverANearlyDependentRowUnlessItIsSure(t *testing.T) {
	p := dense([]float64{1, 1}, []float64{-inf, 0, 1, 1}, []float64{-inf, -0.01, 1, 1.5}, []float64{-inf, 1, 0, 1})
	for score, passes := range map[float32]bool{1: true, 15: false} {
		tracker := must(NewTracker(p, Options{}))
		must(0, tracker.Jump([]int{4, 6, 8}, []float32{20, score, 0}))
		if a := must(tracker.Update(t.Context(), Budget{})); a.Objective != 2 || (work(a) == 0) != passes {
			t.Errorf("with the score %v: %d steps to %v", score, work(a), a.Objective)
		}
	}
}
