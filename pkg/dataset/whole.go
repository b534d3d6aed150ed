package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Up to anchorTries of the first instances are solved to find one with an optimum. One whose limits
// cross is refuted at once and does not even show the dimension, so up to dimTries are tried for that.
const anchorTries, dimTries = 16, 1 << 16

// wholeSource is what the labellers of the field whole share.
type wholeSource struct {
	set   *problems.Instances
	shape *lp.Problem
	dim   int
	// anchor holds the sides that bind one instance's optimum. Every solve starts there, and not from the
	// instance before, so that a label depends on nothing but its instance even where optima tie.
	anchor []int
}

func (src *source) checkWhole() error {
	switch in := src.Instances; {
	case in == nil:
		return errors.New("the field whole shows the instances of one LP, so it needs that LP with a table of instances or shares to vary by")
	case in.Set == nil || in.Set.Len() == 0:
		return fmt.Errorf("the dataset does not hold its %v, so no new pairs can be made from them", in)
	case src.Guide != nil || src.Perturb > 0 || src.Labeller != "" || slices.ContainsFunc(src.Columns, func(c Column) bool { return c != RowIDs }):
		return errors.New("the field whole has no walks, so it takes no model, perturbation, labeller or optional column")
	case in.Count > 0 && src.Problems > in.Count:
		return fmt.Errorf("%d problems are asked for, but the field whole has one pair for each of the %v", src.Problems, in)
	}
	return nil
}

// useWhole completes the settings of the field whole.
func (src *source) useWhole(ctx context.Context) error {
	if err := src.checkWhole(); err != nil {
		return err
	}
	set := src.Instances.Set
	w := &wholeSource{set: set, shape: set.Shape()}
	l := wholeLabeller{wholeSource: w}
	for i := 0; i < min(dimTries, set.Len()) && w.anchor == nil && (i < anchorTries || w.dim == 0); i++ {
		if _, err := l.solve(ctx, i); err != nil {
			return fmt.Errorf("%s: %w", set.Name(i), err)
		}
		w.anchor, w.dim = l.tracker.Binding(nil), max(w.dim, l.tracker.Dim())
	}
	src.whole, src.Columns = w, []Column{RowIDs}
	src.columns = src.Settings.columns()
	src.Generator = lp.Generator{Families: []lp.Family{}, MinDim: w.dim, MaxDim: w.dim, Seed: src.Generator.Seed}
	src.Field = field.Spec{Kind: field.Whole, Numbers: len(set.Numbers)}
	src.Matrix = &Matrix{src.Instances.Name, set.Base.MatrixDigest(), len(set.Base.Rows), len(set.Base.Columns), set.Numbers}
	return nil
}

// hasItsMatrix reports whether the settings describe an LP where, and only where, the field needs one.
func (s Settings) hasItsMatrix() bool {
	if s.Matrix == nil {
		return s.Field.Kind != field.Whole
	}
	return s.Field.Kind == field.Whole && len(s.Matrix.Numbers) == s.Field.Numbers && s.Field.Numbers > 0 &&
		min(s.Matrix.Rows, s.Matrix.Columns) >= 0 && lp.CheckSize(s.Matrix.Rows, s.Matrix.Columns) == nil
}

// addWhole is walk for the field whole. A chunk is at most about one batch, so b never needs emptying.
func (s *Sampler) addWhole(ctx context.Context, b *Batch, problem int) error {
	s.whole.wholeSource = s.src.whole
	if err := s.whole.label(ctx, s.src.Matrix, int(s.src.Instances.Of(int64(problem)))); err != nil {
		return s.src.problemError(problem, err)
	}
	s.whole.pair.Problem = int64(problem)
	b.Append(&s.whole.pair)
	return nil
}

// wholeLabeller makes the pairs of the field whole, for one goroutine.
type wholeLabeller struct {
	*wholeSource
	tracker  *alfamove.Tracker
	instance *lp.Problem
	values   []float64
	sides    []int
	pair     Pair
}

func (l *wholeLabeller) solve(ctx context.Context, i int) (_ *alfamove.Answer, err error) {
	if l.tracker == nil {
		l.instance = l.set.Base.Clone()
		l.tracker, err = alfamove.NewTracker(l.shape, alfamove.Options{})
	}
	if err == nil {
		l.values, err = l.set.Values(l.values, i)
	}
	if err != nil {
		return nil, err
	}
	l.instance.SetNumbers(l.set.Numbers, l.values)
	l.tracker.Reset()
	err = l.tracker.SetNumbers(l.instance)
	if l.anchor != nil {
		err = errors.Join(err, l.tracker.Jump(l.anchor, nil))
	}
	if err != nil {
		return nil, err
	}
	return l.tracker.Update(ctx, alfamove.Budget{})
}

// label makes the pair of instance i.
func (l *wholeLabeller) label(ctx context.Context, m *Matrix, i int) error {
	a, err := l.solve(ctx, i)
	if err != nil {
		return err
	}
	if a.Status != alfamove.Optimal {
		return fmt.Errorf("%w: it is %s", ErrSkipped, a.Status)
	}
	p := &l.pair
	l.sides = l.tracker.Binding(l.sides[:0])
	*p = Pair{
		Dim: int32(l.dim), Active: int32(len(l.sides)), Optimal: true, Direction: vec.Zeros(p.Direction, l.dim),
		Image: p.Image[:0], Multipliers: p.Multipliers[:0], RowIDs: p.RowIDs[:0],
	}
	for _, value := range l.values {
		p.Image = append(p.Image, WholePixel(value))
	}
	for _, side := range l.sides {
		multipliers, limit := a.ReducedCosts, m.Limit(side)
		if limit.Kind.OfRow() {
			multipliers = a.Duals
		}
		p.RowIDs, p.Multipliers = append(p.RowIDs, int32(side)), append(p.Multipliers, WholePixel(math.Abs(multipliers[limit.Index])))
	}
	return nil
}
