package evaluation

import (
	"slices"
	"testing"
)

func TestTheMeanKeepsLongSolvesAndDropsPauses(t *testing.T) {
	s := &Start{Answers: make([]Verdict, 100), micros: map[effort][]float64{
		{steps: 0}:  append(slices.Repeat([]float64{5000}, 3), slices.Repeat([]float64{10}, 87)...),
		{steps: 20}: slices.Repeat([]float64{110}, 10),
	}}
	for _, times := range s.micros {
		for _, micros := range times {
			s.Latency.Add(micros)
		}
	}
	s.sumUp(s)
	if s.MicrosMean != 20 || s.StepsMean != 2 {
		t.Errorf("the means are %g µs and %g steps, want 20 and 2", s.MicrosMean, s.StepsMean)
	}
}
