package certify

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// violation is a side that the vertex exceeds.
type violation[T any] struct {
	side     Side
	excess   T
	distance float64 // the excess over the row's largest coefficient
}

// restoreFeasibility makes dual pivots until x is feasible, and reports whether it got there.
//
// A violated side reads σa = Σ σwᵢaᵢ. Its excess falls only if some member moves off its side, which
// takes σwᵢ·signᵢ > 0. If there is no such member, σa − Σ σwᵢaᵢ = 0 is a Farkas combination.
// Otherwise y − t·σw keeps its signs up to the least t = yᵢ/σwᵢ, where member i leaves. Multipliers
// of the wrong sign count as zero, which solves for other costs: any costs lead to a feasible point.
func (s *simplex[T]) restoreFeasibility(ctx context.Context, suspect int) bool {
	for pivoted := true; pivoted; {
		pivoted = false
		for _, v := range s.violations(suspect) {
			w := s.express(v.side.Constraint)
			if s.leniency == atOnce && s.excuse(v, w, binaryRounding) {
				s.result.Conflict = s.result.Conflict || !s.canLower(v.side, w)
				continue
			}
			candidates := s.leavers(v.side, w)
			best := s.shortestSound(candidates, func(c *candidate[T]) bool {
				return c.rate.float() <= s.rateNoise(s.terms(v.side.Constraint), w, floats(s.edge(c.index, 1)))
			})
			switch {
			case best >= 0:
			case s.leniency != never && s.excuse(v, w, decimalRounding):
				s.result.Conflict = true
				continue
			case len(candidates) == 0 || v.excess.float() > s.slackNoise(binaryRounding, v.side, w):
				s.refute(v.side, w, candidates)
				return false
			default: // rounding explains the excess, but it is too large to excuse
				best = s.shortest(candidates)
			}
			c := candidates[best]
			step := times(int(v.side.Sign), mul(c.room, c.rate.inverse()))
			for i := range s.y {
				s.y[i] = s.y[i].subMul(step, w[i])
			}
			s.y[c.index] = step
			if !s.pivot(ctx, c.index, v.side, w, !step.isZero()) {
				return false
			}
			pivoted = true
			break
		}
	}
	return true
}

// violations lists the sides that x exceeds: the suspect constraint first, and then the worst.
func (s *simplex[T]) violations(suspect int) (found []violation[T]) {
	for constraint := range s.count() {
		if s.inBasis[constraint] {
			continue
		}
		row := s.terms(constraint)
		activity, terms := dot(row, s.point)
		doubt := float64(gamma(len(row))*terms) + underflow
		for _, t := range row {
			doubt += float64(math.Abs(t.Value) * s.x[t.Column].errorSize() / sharpRelTol)
		}
		for _, sign := range [...]float64{1, -1} {
			side := Side{constraint, sign}
			if limit := s.limit(side); math.IsInf(limit, 0) || sign*(limit-activity) > doubt+float64(underflow*largest(row)) {
				continue
			}
			if slack := s.slack(side); slack.sign() < 0 {
				found = append(found, violation[T]{side, slack.neg(), -slack.float() / largest(row)})
			}
		}
	}
	if s.stalled <= blandAfter {
		slices.SortStableFunc(found, func(a, b violation[T]) int { return cmp.Compare(b.distance, a.distance) })
		if at := slices.IndexFunc(found, func(v violation[T]) bool { return v.side.Constraint == suspect }); at > 0 {
			found[0], found[at] = found[at], found[0]
		}
	}
	return found
}

// leavers lists the members whose release lowers the excess of a side.
func (s *simplex[T]) leavers(side Side, w []T) (candidates []candidate[T]) {
	var zero T
	most := 0.0
	s.otherCosts = true
	for i, b := range s.basis {
		if s.y[i].sign()*b.sign <= 0 && !s.isEquality(b.constraint) {
			s.y[i] = zero
		}
		sign := w[i].sign()
		if sign == 0 {
			continue
		}
		size := math.Abs(w[i].float()) * s.rowSize(i)
		most = max(most, size)
		if s.releaseLowers(b, side, sign) {
			candidates = append(candidates, candidate[T]{i, Side{Constraint: b.constraint}, times(b.sign, s.y[i]), times(sign, w[i]), size})
		}
	}
	for i := range candidates {
		candidates[i].size /= most
	}
	return candidates
}

// releaseLowers reports whether releasing a member, whose weight has the given sign, lowers a side's excess.
func (s *simplex[T]) releaseLowers(b member[T], side Side, weightSign int) bool {
	return weightSign != 0 && !s.isEquality(b.constraint) && weightSign*int(side.Sign)*b.sign >= 0
}

// canLower reports whether any pivot lowers a side's excess. If none does, the rows conflict.
func (s *simplex[T]) canLower(side Side, w []T) bool {
	for i, b := range s.basis {
		if s.releaseLowers(b, side, w[i].sign()) {
			return true
		}
	}
	return false
}

// excuse moves a violated limit out to x, if the move is tiny and the data's rounding explains it.
func (s *simplex[T]) excuse(v violation[T], w []T, u uncertainty) bool {
	limit := sub(s.shiftedLimit(v.side), times(-int(v.side.Sign), v.excess))
	shift := math.Abs(sub(limit, from[T](s.limit(v.side))).float())
	if !(shift > 0 && shift <= maxLimitShift*rowUnit(s.terms(v.side.Constraint)) && v.excess.float() <= s.slackNoise(u, v.side, w)) {
		return false
	}
	s.shifted[v.side], s.result.Exact = limit, false
	return true
}

// refute gives the verdict Infeasible. The members that are left out have weights of rounding size.
func (s *simplex[T]) refute(side Side, w []T, leftOut []candidate[T]) {
	r, weights := &s.result, floats(w)
	r.Status, r.Farkas, r.Conflict = Infeasible, make([]float64, len(s.Rows)), false
	r.Exact = len(leftOut) == 0 && len(s.shifted) == 0
	s.auditVertex()
	s.auditWeights(w, largest(s.terms(side.Constraint)))
	for _, c := range leftOut {
		weights[c.index] = 0
	}
	if !r.Exact {
		tidy(weights, s.rowSize, func(i int) float64 { return s.rateNoise(s.terms(side.Constraint), w, floats(s.edge(i, 1))) })
	}
	for i, b := range s.basis {
		if b.constraint < len(s.Rows) {
			r.Farkas[b.constraint] = float64(-side.Sign*weights[i]) + 0
		}
	}
	if side.Constraint < len(s.Rows) {
		r.Farkas[side.Constraint] = side.Sign
	}
}
