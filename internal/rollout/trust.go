package rollout

import (
	"math"
	"sync/atomic"

	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// A network is believed once it has repeated trialAnswers answers. It is still asked one repeated
	// question in every checkPeriod.
	trialAnswers, checkPeriod = 1000, 64
	// In another batch, float32 may round an answer differently, but by less than this share of it.
	sameAnswerRelTol = 1e-4
)

// trust decides whether the answers of a network that is only presumed stateless may be remembered.
// One that is random, or keeps state, shows it during the trial, and then gets every question.
type trust struct {
	repeated         atomic.Int64
	believed, varied atomic.Bool
}

func (t *trust) holds() bool { return t.believed.Load() && !t.varied.Load() }

// check reports whether the network has repeated itself, now and before.
func (t *trust) check(first, again *surface.Advice) bool {
	if !alike(first.Direction, again.Direction) || !alike(first.Scores, again.Scores) {
		t.varied.Store(true)
	}
	if t.varied.Load() {
		return false
	}
	if t.repeated.Add(1) >= trialAnswers {
		t.believed.Store(true)
	}
	return true
}

func alike(x, y []float64) bool {
	size, difference := 0.0, 0.0
	for i, v := range x {
		if !math.IsInf(v, 0) {
			size = max(size, math.Abs(v))
		}
		if v != y[i] {
			difference = max(difference, math.Abs(v-y[i]))
		}
	}
	return difference <= sameAnswerRelTol*size
}

// VariedLate reports whether a doubtful network changed an answer only after others had been remembered.
func (p *Policy) VariedLate() bool { return p.trust.believed.Load() && p.trust.varied.Load() }
