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

var smallCommon = Common{Families: []lp.Family{lp.Sphere}, Budget: Budget{Problems: 100, Epochs: 1}, Walks: Walks{40, surface.Faces}}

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
		o := &Outcome{Policies: map[string]evaluate.Figures{evaluation.Network: {Solved: share.Value, SolvedCI: [2]float64{share.Low, share.High}}}}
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

func TestImproving(t *testing.T) {
	for _, c := range []struct {
		cosines []float64
		want    bool
	}{
		{nil, false},
		{[]float64{0.9}, true},
		{[]float64{0.5, 0.7, 0.8, 0.85, 0.9, 0.9}, true}, // flat in its last epoch alone
		{[]float64{0.5, 0.7, 0.8, 0.801, 0.802, 0.802}, false},
		{[]float64{0.9, 0.99998, 0.99999}, false},
		{[]float64{0.9, 0.8}, false},
	} {
		o := &Outcome{}
		for i, cosine := range c.cosines {
			o.Curve = append(o.Curve, net.Epoch{Epoch: i + 1, ValidationCosine: cosine})
		}
		if got := (Replicates{o}).Improving(); got != c.want {
			t.Errorf("%v: got %v", c.cosines, got)
		}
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
		"": "no results", "a,b\n1,2\n": `no column "dim"`, clean + "4,cube": "line 4: there are 2 values",
		strings.Replace(clean, "0.5,", "50,", 1): `line 2: solved is "50"`, strings.Replace(clean, "cube", "ball", 1): "unknown field",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestAControlOfOneSeedIsNoMeanOfAll(t *testing.T) {
	first := &Outcome{Policies: map[string]evaluate.Figures{evaluation.Network: {}, "greedy": {Solved: 0.5}, "apex": {Solved: 0.9}}}
	second := &Outcome{Policies: map[string]evaluate.Figures{evaluation.Network: {}, "greedy": {Solved: 0.5}}}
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
