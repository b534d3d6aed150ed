package surface

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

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
	slacks := at.Slack[:len(p.B)]
	w.extent = size
	for i, b := range p.B {
		slack := b - slacks[i]
		slacks[i] = slack
		if slack > reachedRelTol*size {
			continue
		}
		if !(slack >= -feasibleRelTol*(1+size)) {
			return fmt.Errorf("%w: its slack in row %d is %g", ErrStart, i, slack)
		}
		if slack <= startRoundingRelTol*size || slack <= reachedRelTol*size && w.reached(i, slack) {
			slacks[i], at.Active = 0, append(at.Active, i)
		}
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

// move goes along the direction as far as the polytope allows. It reports false, and stays, if nothing
// ends the ray.
func (w *Walker) move() bool {
	at, length := &w.at, w.length
	if length == math.MaxFloat64 {
		return false
	}
	vec.AddScaled(at.U, length, w.direction)
	w.extent += length
	slack, active, share := at.Slack, at.Active[:0], reachedRelTol*length
	for first := 0; first < len(slack); first += vec.AdvanceRows {
		// The bound spares nearly every step the wait for ‖u‖. It is doubled for its own rounding.
		reached, near := vec.Advance(slack, w.rates, first, length, share, 2*reachedRelTol*(w.extent+length))
		if near {
			reached = w.decide(first)
		}
		for ; reached != 0; reached &= reached - 1 {
			active = append(active, first+bits.TrailingZeros64(reached))
		}
	}
	at.Active = active
	return true
}

// decide is for a step that has ended very near to one of the rows that Advance took from first on. It
// returns those that are reached, as bits, and sets their slacks to 0.
func (w *Walker) decide(first int) (reached uint64) {
	slack := w.at.Slack
	w.extent = vec.Norm(w.at.U)
	for i := first; i < min(len(slack), first+vec.AdvanceRows); i++ {
		if s := slack[i]; s <= reachedRelTol*(w.extent+w.length) && (s <= reachedRelTol*w.length*w.rates[i] || w.reached(i, s)) {
			slack[i], reached = 0, reached|1<<(i-first)
		}
	}
	return reached
}
