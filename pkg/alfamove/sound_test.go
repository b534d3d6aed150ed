package alfamove

import (
	"flag"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

var hardCount = flag.Int("hard", 600, "how many hard LPs to draw; the full test has 20000")

// eachHard runs check on the seeded problems of each kind.
func eachHard(t *testing.T, count int, check func(t *testing.T, problems []*lp.Problem)) {
	for k, kind := range hardKinds {
		t.Run(kind.name, func(t *testing.T) {
			var problems []*lp.Problem
			for i := k; i < count; i += len(hardKinds) {
				problems = append(problems, kind.draw(rand.New(rand.NewPCG(12, uint64(i)))))
			}
			check(t, problems)
		})
	}
}

// tracked answers for p from a warm start, at the optimum for other costs and wider rows.
func tracked(t *testing.T, p *lp.Problem) *Solution {
	tracker := must(NewTracker(p, Options{}))
	var answer *Answer
	for _, change := range []float64{1, 0} {
		for i, row := range p.Rows {
			must(0, tracker.SetSides(i, row.Lower-3*change, row.Upper+2*change))
		}
		must(0, tracker.SetCost(0, p.Columns[0].Cost+change))
		answer = must(tracker.Update(t.Context(), Budget{}))
	}
	return &answer.Solution
}

func agrees(got *Solution, want verdict, relTol float64) bool {
	return got.Status == want.status && (want.status != Optimal || math.Abs(got.Objective-want.objective) <= relTol*math.Abs(want.objective)+1e-20)
}

func TestHardProblemsGetTheRefereesVerdict(t *testing.T) {
	eachHard(t, *hardCount, func(t *testing.T, problems []*lp.Problem) {
		seen, wrong, none, asWritten := map[Status]int{}, map[string]int{}, map[string]int{}, map[string]int{}
		for i, p := range problems {
			want := referee(p, asFloat)
			seen[want.status]++
			for way, got := range map[string]*Solution{
				"solve": must(Solve(t.Context(), p, Options{})), "padded": must(Solve(t.Context(), padded(p), Options{})), "track": tracked(t, p),
				"sparse": solveSparseOnly(t, p, Options{}),
			} {
				if way != "padded" {
					checkCertificate(t, p, got)
				}
				switch {
				case !got.Status.Verdict():
					none[way]++
				case agrees(got, want, 1e-11):
				case !got.Exact && agrees(got, referee(p, asDecimal), 1e-9):
					asWritten[way]++
				default:
					wrong[way]++
					t.Errorf("problem %d, %s: %s at %.17g (exact: %v), want %s at %.17g\n%+v", i, way, got.Status, got.Objective, got.Exact, want.status, want.objective, *p)
				}
			}
		}
		t.Logf("%v; wrong %v; no verdict %v; right for the decimals, not their float64 values %v", seen, wrong, none, asWritten)
		for way, count := range none {
			if float64(count) > 0.002*float64(len(problems)) {
				t.Errorf("%s: %d of %d have no verdict", way, count, len(problems))
			}
		}
		if len(seen) < 3 {
			t.Errorf("the verdicts are too one-sided to tell: %v", seen)
		}
	})
}

// Each problem is one of whole numbers in other units, which are powers of two from all of float64's range.
func TestExtremeUnitsGiveNoWrongVerdict(t *testing.T) {
	decided, count := 0, *hardCount/4
	for i := range count {
		rng := rand.New(rand.NewPCG(13, uint64(i)))
		p := integerProblem(rng, 4)
		want := referee(p, asFloat)
		scaleByTwos(rng, p, 505)
		for way, got := range map[string]*Solution{
			"solve": must(Solve(t.Context(), p, Options{})), "padded": must(Solve(t.Context(), padded(p), Options{})), "track": tracked(t, p),
			"sparse": solveSparseOnly(t, p, Options{}),
		} {
			if agrees(got, want, 1e-11) {
				decided++
			} else if got.Status.Verdict() {
				t.Errorf("problem %d, %s: %s at %g, want %v\n%+v", i, way, got.Status, got.Objective, want, *p)
			}
		}
	}
	if decided < 4*count*9/10 {
		t.Errorf("only %d of %d answers are verdicts", decided, 4*count)
	}
}

// The optimum has z = 1/size, which is less than the rounding of the corrections to x and y.
func TestAVariableFarSmallerThanTheOthersKeepsItsDigits(t *testing.T) {
	for size := 1e11; size < 1e21; size *= 7 {
		p := dense([]float64{1, 1, -1}, []float64{-inf, 0.7, 0.1, 0, size}, []float64{-inf, 0.3, 1.1, 0, size}, []float64{1, 0, 0, size, inf})
		p.Columns[2].Lower = -inf
		for way, got := range map[string]*Solution{"solve": must(Solve(t.Context(), p, Options{})), "track": tracked(t, p)} {
			if got.Status != Optimal || math.Abs(got.X[2]*size-1) > 1e-9 {
				t.Errorf("%s, size %g: %s at %v", way, size, got.Status, got.X)
			}
		}
	}
}

func TestFaults(t *testing.T) { eachFile(t, filepath.Join("testdata", "faults"), checkSolve) }
