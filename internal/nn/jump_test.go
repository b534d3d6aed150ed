package nn

import (
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

func TestADamagedJumpIsRefused(t *testing.T) {
	for name, damage := range map[string]func(j *Jump){
		"an input past the numbers": func(j *Jump) { j.Inputs[0] = 1 },
		"a missing mean":            func(j *Jump) { j.Mean = nil },
		"a scale of zero":           func(j *Jump) { j.Scale[0] = 0 },
		"a negative count":          func(j *Jump) { j.Counts[0] = -1 },
		"a number past the LP":      func(j *Jump) { j.Numbers[0].Index = 2 },
		"a limit past the LP":       func(j *Jump) { j.Limits[0].Index = 3 },
		"a cost for a limit":        func(j *Jump) { j.Limits[0].Kind = lp.Cost },
	} {
		j := &Jump{Inputs: []int{0}, Mean: []float32{0}, Scale: []float32{1}, Limits: []lp.Number{{Kind: lp.UpperSide}}, Counts: []int64{5}}
		j.Rows, j.Columns, j.Numbers = 3, 2, []lp.Number{{Kind: lp.Cost}}
		if err := j.Validate(1); err != nil {
			t.Fatal(err)
		}
		damage(j)
		if j.Validate(1) == nil {
			t.Errorf("%s was taken", name)
		}
	}
}
