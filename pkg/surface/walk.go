package surface

import (
	"cmp"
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
	// Products, if set, multiplies x with every row of the polytope, for a caller who knows a faster way.
	Products func(dst, x []float64)

	at        Point
	advice    Advice
	rows      vec.Matrix
	direction []float64 // decoded, of unit length
	rates     []float64 // ⟨aᵢ,direction⟩
	length    float64   // of the step along it
	extent    float64   // at least ‖U‖
	faces     faces
	limit     int // of steps; 0 until a walk has begun
	result    Result
}

// Result describes a walk. Its slices belong to the walker, until its next walk.
type Result struct {
	// Stop is empty while the walk is under way.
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
	if w.Policy == nil {
		return Result{}, errors.New("the walker has no policy")
	}
	err := w.Begin(p, start)
	for err == nil && w.result.Stop == "" {
		if err := ctx.Err(); err != nil {
			return w.result, err
		}
		if err := w.Policy.Advise(w.Here()); err != nil {
			return w.result, err
		}
		err = w.Step()
	}
	return w.result, err
}

// Begin puts the walker on a feasible start, for a caller that takes the place of Policy: until the
// Result has a Stop, it fills in the advice of Here and calls Step.
func (w *Walker) Begin(p *lp.Polytope, start []float64) error {
	w.limit, w.result = 0, Result{}
	n, m := p.Dim(), p.Rows()
	switch {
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
	if w.Products == nil {
		w.rows.Set(p.A, n)
	}
	w.direction, w.rates = vec.Resize(w.direction, n), vec.Resize(w.rates, m)
	if err := w.locate(); err != nil {
		return err
	}
	w.limit, w.result.End = cmp.Or(max(w.MaxSteps, 0), 100+10*(n+m)), w.at.U
	w.clearAdvice()
	return nil
}

// Here returns where the walk stands, and the advice that its next step follows.
func (w *Walker) Here() (*Point, *Advice) { return &w.at, &w.advice }

// Result tells how far the walk has come.
func (w *Walker) Result() Result { return w.result }

// Step decodes the advice and moves until a row stops it, or ends the walk.
func (w *Walker) Step() error {
	r := &w.result
	if w.limit == 0 || r.Stop != "" {
		return errors.New("no walk is under way")
	}
	r.Pixels += w.advice.Pixels
	r.Looks += w.advice.Looks
	stop, err := w.chooseDirection(w.Visit)
	rescued := err == nil && w.Rescue != nil && stop != Optimal && (stop != "" || r.Steps > w.limit/2)
	if rescued {
		w.clearAdvice()
		if err := w.Rescue.Advise(w.Here()); err != nil {
			return err
		}
		stop, err = w.chooseDirection(nil)
	}
	if err == nil && stop == "" && r.Steps == w.limit {
		stop = StepLimit
	}
	if err != nil || stop != "" {
		r.Stop = stop
		return err
	}
	if rescued {
		r.Rescues++
	}
	if !w.move() {
		r.Stop, r.Ray = Unbounded, w.direction
		return nil
	}
	r.Steps++
	w.at.Step = r.Steps
	w.clearAdvice()
	return nil
}

func (w *Walker) clearAdvice() {
	direction, scores := vec.Zeros(w.advice.Direction, len(w.at.U)), vec.Zeros(w.advice.Scores, len(w.at.Active))
	w.advice = Advice{} // in place, where a literal with values would be built and then copied
	w.advice.Direction, w.advice.Scores = direction, scores
	w.advice.RankingOnly = w.Decoding == "" || w.Decoding == Faces
	w.advice.DirectionOnly = !w.advice.RankingOnly
}

// chooseDirection decodes the advice into direction, rates and length. It returns why no step is possible,
// or "" if one is.
func (w *Walker) chooseDirection(visit func(*Point, *Advice) error) (Stop, error) {
	n, k, advice := len(w.at.U), len(w.at.Active), &w.advice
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
	w.multiply(w.rates, w.direction)
	var worst float64
	w.length, worst = vec.RatioTest(w.at.Slack, w.rates, parallelRate)
	if worst > blockingRate {
		return Blocked, nil
	}
	return "", nil
}

func finite(x []float64) bool {
	const exponent = 0x7ff << 52 // all ones in a NaN or an infinity
	for _, v := range x {
		if ^math.Float64bits(v)&exponent == 0 {
			return false
		}
	}
	return true
}
