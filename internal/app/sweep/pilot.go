package sweep

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/interval"
)

// The learning rate falls to zero at the end of every training, so every learning curve flattens,
// however short. To see whether more would help, a sweep trains each network a second time on a quarter
// of the budget, with a whole schedule of its own. That pilot walks beside it.
const (
	pilotRatio = 4
	// minPilotProblems is enough to set some aside for validation.
	minPilotProblems = 100
	// pilotName is its name in an evaluation.
	pilotName = "pilot"
)

// trainers returns s and, if the cell has a pilot, the sweep that trains that.
func (s *Sweep) trainers(c Cell) []*Sweep {
	pilot := *s
	pilot.isPilot = true
	if pilot.Epochs >= pilotRatio {
		pilot.Epochs = (pilot.Epochs + pilotRatio/2) / pilotRatio
	} else {
		pilot.Problems /= pilotRatio
	}
	if !c.Trains() || pilot.Epochs == s.Epochs && pilot.Problems < minPilotProblems {
		return []*Sweep{s}
	}
	return []*Sweep{s, &pilot}
}

// Gain is how many more problems the networks solve than their pilots, as a share and a mean over the
// seeds. It is NaN without pilots.
func (r Replicates) Gain() interval.Estimate {
	if slices.ContainsFunc(r, func(o *Outcome) bool { return o.Gain == nil }) {
		return unknown
	}
	return r.meanOf(func(o *Outcome) (float64, [2]float64) { return o.Gain.Solved, o.Gain.SolvedCI })
}

// A training can gain in direction for a long time before it solves more. So it also counts as improving
// if its error, 1 − cosine, is below its pilot's by ImprovingRelTol of that. Trainings that have
// levelled off differ by a few percent.
const (
	ImprovingRelTol = 0.1
	// improvingAbsTol is a fall in the error too small to change a walk.
	improvingAbsTol = 1e-4
)

// Improving reports whether the last three quarters of the design's training gained more than chance
// explains. One that is too short for a pilot counts as such.
func (r Replicates) Improving() bool {
	solved := r.Gain()
	if math.IsNaN(solved.Value) {
		return r[0].Trains()
	}
	cosine := r.meanOf(func(o *Outcome) (float64, [2]float64) { return o.Gain.CosineMean, o.Gain.CosineMeanCI })
	pilotError := 1 + cosine.Value - r.Mean(func(o *Outcome) float64 { return o.Network().CosineMean })
	return solved.Low > 0 || cosine.Low > 0 && cosine.Value > max(ImprovingRelTol*pilotError, improvingAbsTol)
}
