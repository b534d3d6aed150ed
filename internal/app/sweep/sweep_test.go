package sweep

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

var smallCommon = Common{Families: []lp.Family{lp.Sphere}, Budget: Budget{Problems: 100, Epochs: 1}, Walks: Walks{EvalProblems: 40, Decoding: surface.Faces}}

func TestPlanLeavesOutWhatACellCannotUse(t *testing.T) {
	s := Sweep{Common: smallCommon}
	err := s.Plan(Grid{
		Dims: []int{3}, Fields: []field.Kind{field.Cube, field.Mosaic, field.Facets}, Densities: []int{5, 3, 5}, Radii: []float64{0, math.Copysign(0, -1)},
		Looks: []int{4, 0}, Archs: []string{NoNetwork}, Seeds: 2, MaxDataBytes: 1e9,
	})
	var names []string
	for _, c := range s.Cells {
		names = append(names, c.name())
		if !cellFile.MatchString(c.name()+".json") || cellFile.MatchString(c.name()+".old.json") {
			t.Errorf("the files of %s are not told from a user's", c.name())
		}
	}
	want := strings.Fields(`n3-cube-d3-r0-none-s0 n3-cube-d5-r0-none-s0 n3-mosaic-d3-r0-floor-none-s0 n3-mosaic-d3-r0-floor-none-k4-s0
		n3-mosaic-d5-r0-floor-none-s0 n3-mosaic-d5-r0-floor-none-k4-s0 n3-facets-d0-r0-none-s0`)
	if err != nil || !slices.Equal(names, want) || s.Budget != (Budget{}) {
		t.Errorf("the cells are %v, with the budget %v; %v", names, s.Budget, err)
	}
}

func TestSolvedHasOneInterval(t *testing.T) {
	outcome := func(hits int) *Outcome {
		share := interval.Share(hits, 400)
		o := &Outcome{Result: evaluate.Result{Policies: map[string]evaluate.Figures{evaluation.Network: {Solved: share.Value, SolvedCI: [2]float64{share.Low, share.High}}}}}
		for problem := range 400 {
			o.Profile.Solved.Add(problem, float64(min(max(hits-problem, 0), 1)))
		}
		return o
	}
	for _, hits := range []int{0, 130, 356, 400} {
		if got, want := (Replicates{outcome(hits)}).Solved(), interval.Share(hits, 400); got != want {
			t.Errorf("one seed gives %v, want %v", got, want)
		}
	}
	if e := (Replicates{outcome(200), outcome(300), outcome(390)}).Solved(); e.Low > 0.5 || e.High < 0.975 || e.High > 1 {
		t.Errorf("seeds far apart give %v", e)
	}
}

func TestAPilotHasAQuarterOfTheBudget(t *testing.T) {
	for budget, want := range map[Budget]Budget{
		{Problems: 50, Epochs: 12}: {Problems: 50, Epochs: 3}, {Problems: 2000, Epochs: 3}: {Problems: 500, Epochs: 3}, {Problems: 300, Epochs: 3}: {},
	} {
		s, got := Sweep{Common: Common{Budget: budget}}, Budget{}
		if trainers := s.trainers(Cell{}); len(trainers) > 1 {
			got = trainers[1].Budget
		}
		if got != want {
			t.Errorf("%+v gives %+v", budget, got)
		}
	}
}

func TestImprovingNeedsAGainBeyondChanceAndNoCurve(t *testing.T) {
	for gain, want := range map[*evaluate.Difference]bool{
		nil: true, {Solved: 0.03, SolvedCI: [2]float64{0.01, 0.05}}: true, {Solved: 0.01, SolvedCI: [2]float64{-0.01, 0.03}}: false,
		{CosineMean: 0.02, CosineMeanCI: [2]float64{0.01, 0.03}}: true, {CosineMean: 0.005, CosineMeanCI: [2]float64{0.001, 0.009}}: false,
	} {
		flat := []net.Epoch{{ValidationCosine: 0.9}, {ValidationCosine: 0.9}, {ValidationCosine: 0.9}}
		o := &Outcome{Gain: gain, Curve: flat}
		o.Policies = map[string]evaluate.Figures{evaluation.Network: {CosineMean: 0.9}}
		if got := (Replicates{o}).Improving(); got != want {
			t.Errorf("%+v: got %v", gain, got)
		}
	}
}

func TestTheLeadIsOverTheBestMeanAndCoversTheSeeds(t *testing.T) {
	outcome := func(network, untrained int) *Outcome {
		o := &Outcome{Result: evaluate.Result{Policies: map[string]evaluate.Figures{}, Differences: map[string]evaluate.Difference{}}}
		o.FairControls, o.Profile.SolvedBy = []string{"untrained", "greedy"}, map[string]*[100]int{}
		for name, hits := range map[string]int{"untrained": untrained, "greedy": 50, "visible": 100} {
			d := float64(network-hits) / 100
			o.Policies[name], o.Differences[name] = evaluate.Figures{Solved: float64(hits) / 100}, evaluate.Difference{Solved: d, SolvedCI: [2]float64{d - 0.01, d + 0.01}}
			o.Profile.SolvedBy[name] = new([100]int)
			copy(o.Profile.SolvedBy[name][:], slices.Repeat([]int{1}, hits))
		}
		for problem := range 100 {
			o.Profile.Solved.Add(problem, float64(min(max(network-problem, 0), 1)))
		}
		return o
	}
	control, lead := Replicates{outcome(40, 60), outcome(90, 20)}.Lead()
	if control != "greedy" || math.Abs(lead.Value-0.15) > 1e-9 || lead.Low > -0.1 || lead.High < 0.4 {
		t.Errorf("it leads %s by %v", control, lead)
	}
}

func TestReadResults(t *testing.T) {
	const clean = "dim,field,density,radius,arch,seed,pixels,solved,solved_low,solved_high,solved_random\n" +
		"4,cube,3,0.25,mlp,0,27,0.5,0.25,0.75,0.125\n4,cube,3,0.25,mlp,1,27,1,0.75,1,0.125\n"
	read := func(text string) ([]Summary, error) {
		path := filepath.Join(t.TempDir(), ResultsFile)
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return ReadResults(path, smallCommon)
	}
	spreadsheet := "\ufeff" + strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(clean) + ";;;\r\n"
	for _, text := range []string{clean, spreadsheet, strings.ReplaceAll(clean, ",", "\t"), strings.ReplaceAll(clean, "solved_", "Solved ")} {
		got, err := read(text)
		if err != nil || len(got) != 1 {
			t.Fatalf("%v; %v", got, err)
		}
		const want = "n=4 cube density 3 radius 0.25 mlp 27 {0.75 0.5 0.875} map[random:0.125]"
		if text := fmt.Sprintln(got[0].Design, got[0].Pixels, got[0].Solved, got[0].Controls); text != want+"\n" {
			t.Errorf("got %s", text)
		}
	}
	for text, want := range map[string]string{
		"": "no results", "a,b\n1,2\n": `no column "dim"`, clean + "4,cube": "line 4: got 2 values",
		strings.Replace(clean, "0.5,", "50,", 1): `line 2: solved is "50"`, strings.Replace(clean, "cube", "ball", 1): "unknown field",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestAControlOfOneSeedIsNoMeanOfAll(t *testing.T) {
	first := &Outcome{Result: evaluate.Result{Policies: map[string]evaluate.Figures{evaluation.Network: {}, "greedy": {Solved: 0.5}, "apex": {Solved: 0.9}}}}
	second := &Outcome{Result: evaluate.Result{Policies: map[string]evaluate.Figures{evaluation.Network: {}, "greedy": {Solved: 0.5}}}}
	controls := Replicate([]*Outcome{first, second})[0].Summary().Controls
	if len(controls) != 1 || controls["greedy"] != 0.5 {
		t.Errorf("the controls solve %v", controls)
	}
}

func TestACosinesIntervalStaysWithinItsRange(t *testing.T) {
	r := Replicates{{}, {}}
	for problem := range 100 {
		r[0].Profile.Cosine.Add(problem, 0.9)
		r[1].Profile.Cosine.Add(problem, 0.1)
	}
	if e := r.Estimate(CosineSums); e.Low != -1 || e.High != 1 {
		t.Errorf("two seeds far apart give %v", e)
	}
}
