package certify

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// An edge that raises the objective by less than negligibleGain of its value need not be followed.
const negligibleGain = 1e-14

// improve makes primal pivots from a feasible x. It reports whether x must be made feasible again,
// because a step has passed over a side whose rate was only rounding.
//
// Along the edge that moves member k by ±1, the objective changes by ±yₖ. If no edge that may be
// taken rises, x is optimal. If no side ends a rising edge, that edge is a ray.
func (s *simplex[T]) improve(ctx context.Context) bool {
	objective := s.objective()
	for _, k := range s.risingEdges() {
		if !s.canSteerBy(s.y[k]) {
			return false
		}
		edge := s.edge(k, s.y[k].sign())
		direction, slope := sizesOf(edge), math.Abs(s.y[k].float())
		candidates := s.blockers(k, edge)
		best := s.shortestSound(candidates, func(c *candidate[T]) bool {
			return sizeOf(c.rate).atMost(s.rateNoise(s.terms(c.index), s.express(c.index), direction))
		})
		isNoise := sizeOf(s.y[k]).atMost(s.slopeNoise(objective, direction))
		if isNoise && s.leniency != never && slope*s.rowSize(k) <= maxCostShift*largest(objective) {
			value, _ := dot(objective, s.point)
			if best < 0 || s.leniency == atOnce && slope*candidates[best].room.float() <= negligibleGain*math.Abs(value)*candidates[best].rate.float() {
				s.level(k, best < 0)
				continue
			}
		}
		switch {
		case best >= 0:
		case !isNoise:
			s.auditRay(k, edge)
			s.weighRay(k, direction)
			s.escape(edge, len(candidates) == 0)
			return false
		case len(candidates) == 0:
			s.result.Doubt = Fragile
			return false
		default:
			best = s.shortest(candidates)
		}
		c := candidates[best]
		return s.pivot(ctx, k, c.side, s.express(c.index), c.room.sign() > 0)
	}
	s.conclude(Optimal)
	return false
}

// objective returns the costs as a row.
func (c *constraints) objective() []lp.Term {
	row := make([]lp.Term, len(c.Columns))
	for j, column := range c.Columns {
		row[j] = lp.Term{Column: j, Value: column.Cost}
	}
	return row
}

// risingEdges lists the members whose multipliers have the wrong sign, the largest first.
func (s *simplex[T]) risingEdges() (members []int) {
	keys := make([]float64, len(s.basis))
	for k, b := range s.basis {
		sign := s.y[k].sign()
		if sign == 0 || sign == b.sign || s.isEquality(b.constraint) {
			continue
		}
		members, keys[k] = append(members, k), -math.Abs(s.y[k].float())*s.rowSize(k)
		if s.stalled > blandAfter {
			keys[k] = float64(b.constraint)
		}
	}
	slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	return members
}

// blockers lists the sides that the edge of member k runs into, its own other side among them.
func (s *simplex[T]) blockers(k int, edge []T) (candidates []candidate[T]) {
	var zero T
	longest := vec.MaxAbs(floats(edge))
	for constraint := range s.count() {
		if s.inBasis[constraint] && constraint != s.basis[k].constraint {
			continue
		}
		fall := s.minus(zero, constraint, edge)
		side := Side{constraint, -float64(fall.sign())}
		if side.Sign == 0 || math.IsInf(s.limit(side), 0) {
			continue
		}
		size := math.Abs(fall.float()) / longest / largest(s.terms(constraint))
		candidates = append(candidates, candidate[T]{constraint, side, s.slack(side), times(fall.sign(), fall), size})
	}
	return candidates
}

// level shifts the costs so that the edge of member k no longer rises.
func (s *simplex[T]) level(k int, isRay bool) {
	if isRay {
		// Only the shifted costs have an optimum, so the objective is theirs.
		s.result.Level, s.offset = true, s.offset.subMul(times(int(Sense(s.Problem)), s.y[k]), s.basis[k].value)
	}
	for _, t := range s.terms(s.basis[k].constraint) {
		s.costs[t.Column] = s.costs[t.Column].subMul(s.y[k], s.read(t.Value))
	}
	var zero T
	s.y[k], s.result.Exact = zero, false
}
