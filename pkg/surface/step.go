package surface

import (
	"errors"
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Rates are products of a unit row with a unit direction.
const (
	// An active row with a rate above blockingRate stops the walk. Less is the rounding of a
	// direction in its face.
	blockingRate = 1e-9
	// A row with a rate within parallelRate of zero is neither approached nor left.
	parallelRate = 1e-12
	// minAscent is the least ⟨direction,e⟩ that counts as progress for a direction that is guessed.
	minAscent = 1e-12
	// A row is reached when its slack is this fraction of the terms that the slack was computed from.
	reachedRelTol = 1e-12
	// A start that was computed is uncertain by this fraction of its length, in every coordinate.
	startRoundingRelTol = 1e-15
	// A start may violate a row by this fraction of the problem's scale: it is then taken to lie on it.
	feasibleRelTol = 1e-7
)

// ErrStart reports a start that is not feasible.
var ErrStart = errors.New("the start is not feasible")

func (w *Walker) multiply(dst, x []float64) {
	if w.Products != nil {
		w.Products(dst, x)
	} else {
		w.rows.Dots(dst, x)
	}
}

// locate finds the slacks and the active rows at the start. Later ones are carried along by move,
// because residuals alone lose rows to rounding.
func (w *Walker) locate() error {
	at, p := &w.at, w.at.Polytope
	at.Slack, at.Active = vec.Resize(at.Slack, p.Rows()), at.Active[:0]
	w.multiply(at.Slack, at.U)
	size := vec.Norm(at.U)
	for i, b := range p.B {
		slack := b - at.Slack[i]
		if !(slack >= -feasibleRelTol*(1+size)) {
			return fmt.Errorf("%w: its slack in row %d is %g", ErrStart, i, slack)
		}
		if slack <= startRoundingRelTol*size || slack <= reachedRelTol*size && w.reached(i, slack) {
			slack, at.Active = 0, append(at.Active, i)
		}
		at.Slack[i] = slack
	}
	return nil
}

// reached reports whether a slack is only rounding. It weighs the row's own terms, so that a huge
// coordinate does not blur the rows that do not involve it.
func (w *Walker) reached(i int, slack float64) bool {
	if slack <= 0 {
		return true
	}
	terms := 0.0
	for j, a := range w.at.Polytope.Row(i) {
		terms += math.Abs(a * w.at.U[j])
	}
	return slack <= reachedRelTol*terms
}

// move goes along the direction as far as the polytope allows (the ratio test). It reports false,
// and stays, if nothing ends the ray.
func (w *Walker) move() bool {
	at := &w.at
	slack, rates := at.Slack, w.rates[:len(at.Slack)]
	for _, i := range at.Active {
		if rates[i] > -parallelRate {
			rates[i] = 0
		}
	}
	length := vec.LeastRatio(slack, rates, parallelRate)
	if length == math.MaxFloat64 {
		return false
	}
	vec.AddScaled(at.U, length, w.direction)

	vec.AddScaled(slack, -length, rates)
	near := vec.AtMost(vec.Resize(at.Active, len(slack)), slack, reachedRelTol*(vec.Norm(at.U)+length))
	at.Active = near[:0]
	for _, i := range near {
		if s := slack[i]; s <= reachedRelTol*length*rates[i] || w.reached(i, s) {
			slack[i], at.Active = 0, append(at.Active, i)
		}
	}
	return true
}
