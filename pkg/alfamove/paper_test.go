package alfamove

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

var (
	paperCount   = flag.Int("paper", 30, "how many queues to draw, and as many of each like kind; the full test has 1667")
	paperColumns = flag.Int("paper-columns", 150, "the most columns of those; the full test has 1500")
)

// The tracker, and the walk that Solve would not choose, are tried up to so many columns, where they are quick.
const everyWayColumns = 60

func TestProblemsOnPaperGetThePapersVerdict(t *testing.T) {
	for k, kind := range []struct {
		name       string
		draw       func(*rand.Rand, int) paper
		outOfRange bool // may have an answer that float64 cannot hold
	}{
		{"queues", queue, false}, {"decision processes", decisionProcess, false}, {"chains", decayChain, true},
		{"networks", network, false}, {"rewritten processes", rewrittenProcess, false},
	} {
		t.Run(kind.name, func(t *testing.T) {
			right, wrong, none, hidden := map[string]int{}, map[string]int{}, map[string]int{}, 0
			for i := range *paperCount {
				rng := rand.New(rand.NewPCG(uint64(k), uint64(i)))
				p := kind.draw(rng, int(5*math.Pow(float64(*paperColumns+1)/5, rng.Float64())))
				relTol, slack := 1e-10, 0.0
				if p.hidden {
					relTol, slack, hidden = 1e-6, 1e-10, hidden+1
				}
				for way, got := range everyWay(t, p.Problem) {
					p.Name = fmt.Sprintf("problem %d (%d columns, %s), %s", i, len(p.Columns), p.manner, way)
					switch {
					case agrees(got, p.want, relTol) && !math.IsInf(p.want.objective, 0) && (p.want.objective < 1e-300 || got.Objective != 0):
						right[way]++
						// A conflict can be narrower than float64 shows, such as 7e-45 beside weights of 1.
						if !strings.Contains(strings.Join(got.Warnings, " "), "the conflict is narrow") {
							checkCertificateWithin(t, p.Problem, got, slack)
						}
						continue
					case got.Status.Verdict():
						wrong[way]++
					default:
						none[way]++
						if kind.outOfRange && got.Reason == doubts[certify.OutOfRange] {
							continue
						}
					}
					t.Errorf("%s: %s at %.17g (%s), want %v", p.Name, got.Status, got.Objective, got.Reason, p.want)
				}
			}
			t.Logf("right %v; wrong %v; no verdict %v; %d with hidden data", right, wrong, none, hidden)
		})
	}
}

func everyWay(t *testing.T, p *lp.Problem) map[string]*Solution {
	answers := map[string]*Solution{"solve": must(Solve(t.Context(), p, Options{}))}
	if len(p.Columns) <= everyWayColumns {
		answers["other walk"], answers["track"] = must(solve(t.Context(), p, Options{}, !prefersSparse(p))), tracked(t, p)
	}
	return answers
}

func TestFilesThatAreDependentOnPaperOrOutOfRange(t *testing.T) {
	dir := testenv.Shared(t, "lp", "open")
	for name, want := range map[string]verdict{
		"queue8.lp": {Optimal, 0.124999814155}, "queue20.lp": {Optimal, 0.999980926495},
		"decision_process.mps.gz": {Optimal, 8.788383348834396}, "decision_process_scaled.mps.gz": {Optimal, 8.788383348834396},
		"chain_infeasible_30.lp": {status: Infeasible}, "chain_unbounded_24.lp": {status: Unbounded}, "chain_unbounded_120.lp": {status: Unbounded},
	} {
		p, _, err := lpfile.Read(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		for way, got := range everyWay(t, p) {
			if !agrees(got, want, 1e-11) {
				t.Errorf("%s, %s: %s at %.15g, want %v", name, way, got.Status, got.Objective, want)
			}
			checkCertificateWithin(t, p, got, 1e-12)
		}
	}
}

func TestANarrowConflictIsMeasured(t *testing.T) {
	narrow := regexp.MustCompile(`narrow.* is violated by (1e-09|3.33e-10)$`) // which depends on the row
	for given, warnings := range map[float64]int{40.666666667: 1, 41: 0} {
		p := dense([]float64{1, 0}, []float64{given, 1, 0, given}, []float64{130, 3, 1, 130}, []float64{8, 0, 1, 8})
		for way, got := range everyWay(t, p) {
			if got.Status != Infeasible || len(got.Warnings) != warnings || warnings > 0 && !narrow.MatchString(got.Warnings[0]) {
				t.Errorf("%v, %s: %s with the warnings %q", given, way, got.Status, got.Warnings)
			}
		}
	}
}

// The last row is the sum of the others, but its side is off in the last of 12 digits, which look cut off.
func TestAConflictThatCutDigitsExcuseIsWarnedOf(t *testing.T) {
	const side = 718.555200001
	p := dense([]float64{-1, -1, -1},
		[]float64{320.9352, 2.8, 0.2, 0.3, 320.9352}, []float64{397.62, 0.3, 1.2, 2.7, 397.62}, []float64{side, 3.1, 1.4, 3, side})
	for way, got := range everyWay(t, p) {
		if got.Status != Optimal || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "taken to agree") {
			t.Errorf("%s: %s with the warnings %q", way, got.Status, got.Warnings)
		}
	}
}
