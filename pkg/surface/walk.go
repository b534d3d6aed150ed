package surface

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

var walks atomic.Uint64

var errNaNScore = errors.New("the policy gave a score that is not a number")

// Walker walks polytopes. It keeps its buffers from walk to walk, so use one for each goroutine.
type Walker struct {
	Policy Policy
	// Decoding turns advice into a step. The zero value means Faces.
	Decoding Decoding
	// Rescue, if set, is asked wherever Policy stops without a proof, and takes over once half of
	// the steps are used. Its steps are counted.
	Rescue Policy
	// MaxSteps bounds a walk. 0 means 100 + 10(n+m).
	MaxSteps int
	// Visit, if set, is called at every point, the last one too, with Policy's advice before
	// decoding. An error ends the walk.
	Visit func(at *Point, advice *Advice) error

	at        Point
	advice    Advice
	rows      vec.Matrix
	direction []float64 // decoded, of unit length
	rates     []float64 // ⟨aᵢ,direction⟩
	faces     faces
}

// Result describes a finished walk. Its slices belong to the walker, until its next walk.
type Result struct {
	Stop Stop
	// End is the last point.
	End []float64
	// Ray is a unit direction in which the objective grows without bound, if Stop is Unbounded.
	Ray []float64
	// Steps counts all steps, and Rescues those among them that Rescue chose.
	Steps, Rescues int
	// Pixels and Looks add up those of Policy's advice, at all Steps+1 points.
	Pixels, Looks int
}

// Walk goes from a feasible start until the policy stops. A start inside the polytope is allowed.
// With an error from the context, a policy or Visit, the result tells how far the walk came.
func (w *Walker) Walk(ctx context.Context, p *lp.Polytope, start []float64) (Result, error) {
	if err := w.begin(p, start); err != nil {
		return Result{}, err
	}
	limit := w.MaxSteps
	if limit <= 0 {
		limit = 100 + 10*(p.Dim()+p.Rows())
	}
	result := Result{End: w.at.U}
	for {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		stop, err := w.chooseDirection(w.Policy, w.Visit)
		result.Pixels += w.advice.Pixels
		result.Looks += w.advice.Looks
		rescued := err == nil && w.Rescue != nil && stop != Optimal && (stop != "" || result.Steps > limit/2)
		if rescued {
			stop, err = w.chooseDirection(w.Rescue, nil)
		}
		if err != nil {
			return result, err
		}
		if stop == "" && result.Steps == limit {
			stop = StepLimit
		}
		if stop != "" {
			result.Stop = stop
			return result, nil
		}
		if rescued {
			result.Rescues++
		}
		if !w.move() {
			result.Stop, result.Ray = Unbounded, w.direction
			return result, nil
		}
		result.Steps++
		w.at.Step = result.Steps
	}
}

func (w *Walker) begin(p *lp.Polytope, start []float64) error {
	n, m := p.Dim(), p.Rows()
	switch {
	case w.Policy == nil:
		return errors.New("the walker has no policy")
	case len(p.A) != m*n:
		return fmt.Errorf("the polytope has %d coefficients for %d rows of %d variables", len(p.A), m, n)
	case len(start) != n:
		return fmt.Errorf("the start has %d coordinates for %d variables", len(start), n)
	case !finite(p.C) || !finite(start):
		return errors.New("the objective and the start must be finite")
	}
	if err := w.Decoding.Validate(); err != nil {
		return err
	}
	if p.Embedding != nil && !p.Embedding.Describes(p.A, n) {
		p = &lp.Polytope{A: p.A, B: p.B, C: p.C}
	}
	w.at.Polytope, w.at.U, w.at.Step = p, append(w.at.U[:0], start...), 0
	w.at.Walk = walks.Add(1)
	w.at.Frame.Set(p.C)
	w.rows.Set(p.A, n)
	w.direction, w.rates = vec.Resize(w.direction, n), vec.Resize(w.rates, m)
	return w.locate()
}

// chooseDirection asks a policy and decodes its advice into direction and rates. It returns why no
// step is possible, or "" if one is.
func (w *Walker) chooseDirection(policy Policy, visit func(*Point, *Advice) error) (Stop, error) {
	n, k := len(w.at.U), len(w.at.Active)
	advice := &w.advice
	*advice = Advice{Direction: vec.Zeros(advice.Direction, n), Scores: vec.Zeros(advice.Scores, k)}
	advice.RankingOnly = w.Decoding == "" || w.Decoding == Faces
	if err := policy.Advise(&w.at, advice); err != nil {
		return "", err
	}
	if len(advice.Direction) != n || len(advice.Scores) != k {
		return "", fmt.Errorf("at step %d the policy changed the length of its advice", w.at.Step)
	}
	if !finite(advice.Direction) {
		return "", fmt.Errorf("at step %d the policy gave a direction that is not finite", w.at.Step)
	}
	if advice.Ranked && slices.ContainsFunc(advice.Scores, math.IsNaN) {
		return "", fmt.Errorf("at step %d %w", w.at.Step, errNaNScore)
	}
	if visit != nil {
		if err := visit(&w.at, advice); err != nil {
			return "", err
		}
	}
	if advice.Optimal {
		return Optimal, nil
	}

	inFace := w.decode()
	length := vec.Normalize(w.direction)
	if length == 0 {
		return ZeroDirection, nil
	}
	if !inFace && !advice.Literal && vec.Dot(w.direction, w.at.Frame.E()) <= minAscent {
		return NoAscent, nil
	}
	w.rows.Dots(w.rates, w.direction)
	for _, i := range w.at.Active {
		if w.rates[i] > blockingRate {
			return Blocked, nil
		}
	}
	return "", nil
}

func finite(x []float64) bool {
	total := 0.0
	for _, v := range x {
		total += float64(v * 0) // NaN for a NaN or an infinity
	}
	return total == 0
}
