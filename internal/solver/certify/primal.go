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
		edge := s.edge(k, s.y[k].sign())
		direction, slope := floats(edge), math.Abs(s.y[k].float())
		candidates := s.blockers(k, edge, direction)
		best := s.shortestSound(candidates, func(c *candidate[T]) bool {
			return c.rate.float() <= s.rateNoise(s.terms(c.index), s.express(c.index), direction)
		})
		isNoise := s.leniency != never && slope > 0 && slope <= s.rateNoise(objective, s.y, direction)
		if isNoise && slope*s.rowSize(k) <= maxCostShift*largest(objective) {
			value, _ := dot(objective, s.point)
			if best < 0 || s.leniency == atOnce && slope*candidates[best].room.float() <= negligibleGain*math.Abs(value)*candidates[best].rate.float() {
				s.level(k, best < 0)
				continue
			}
		}
		if best < 0 && (len(candidates) == 0 || !isNoise) {
			s.auditRay(k, edge)
			s.escape(direction, len(candidates) == 0)
			return false
		}
		if best < 0 {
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
func (s *simplex[T]) blockers(k int, edge []T, direction []float64) (candidates []candidate[T]) {
	var zero T
	longest := vec.MaxAbs(direction)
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
		s.costs[t.Column] = s.costs[t.Column].subMul(s.y[k], from[T](t.Value))
	}
	var zero T
	s.y[k], s.result.Exact = zero, false
}

// escape gives the verdict Unbounded. Unless the ray is exact, some of its rates are rounding.
func (s *simplex[T]) escape(ray []float64, exact bool) {
	s.conclude(Unbounded)
	if !exact {
		tidy(ray, unitOne, func(j int) float64 { return s.rateNoise(nil, s.express(len(s.Rows)+j), ray) })
	}
	longest := vec.MaxAbs(ray)
	for j, v := range ray {
		ray[j] = v / longest
		if !math.IsInf(s.limit(Side{len(s.Rows) + j, v}), 0) {
			ray[j] = 0
		}
	}
	s.result.Ray, s.result.Exact, s.result.Level = ray, s.result.Exact && exact, false
}

// conclude gives a status that comes with the point.
func (s *simplex[T]) conclude(status Status) {
	r := &s.result
	r.Status, r.X = status, slices.Clone(s.point)
	if len(s.shifted) > 0 {
		tidy(r.X, unitOne, func(j int) float64 {
			bound := len(s.Rows) + j
			return min(s.activityNoise(binaryRounding, bound, s.express(bound)), maxTidyShift)
		})
	}
	objective := s.offset
	for j, column := range s.Columns {
		r.X[j] = min(max(r.X[j], column.Lower), column.Upper) + 0
		value := s.x[j]
		if s.point[j] < column.Lower || s.point[j] > column.Upper { // an excused bound still holds in the answer
			value = from[T](r.X[j])
		}
		objective = objective.subMul(from[T](-column.Cost), value)
	}
	r.Objective = objective.float() + 0
	costSize := largest(s.objective())
	s.audit(objective, costSize*s.auditVertex())
	if status != Point {
		s.auditWeights(s.y, costSize)
	}
	if status != Optimal {
		return
	}
	all, y := make([]float64, s.count()), floats(s.y)
	if r.Level {
		tidy(y, s.rowSize, func(i int) float64 { return s.rateNoise(s.objective(), s.y, floats(s.edge(i, 1))) })
	}
	for i, b := range s.basis {
		all[b.constraint] = float64(Sense(s.Problem)*y[i]) + 0
	}
	r.Duals, r.Reduced = all[:len(s.Rows):len(s.Rows)], all[len(s.Rows):]
}
