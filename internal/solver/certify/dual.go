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
			if !s.canSteerBy(v.excess) {
				return false
			}
			w := s.express(v.side.Constraint)
			if s.leniency == atOnce && s.excuse(v, w, s.rowError) {
				s.result.Conflict = s.result.Conflict || !s.canLower(v.side, w)
				continue
			}
			candidates := s.leavers(v.side, w)
			best := s.shortestSound(candidates, func(c *candidate[T]) bool {
				return sizeOf(c.rate).atMost(s.rateNoise(s.terms(v.side.Constraint), w, sizesOf(s.edge(c.index, 1))))
			})
			switch {
			case best >= 0:
			case s.leniency != never && s.excuse(v, w, s.conflictError):
				s.result.Conflict = true
				continue
			case !s.isRounding(s.rowError, v, w):
				s.refute(v, w, candidates)
				return false
			case s.shiftBlame(v.side, w) >= 0:
				k := s.shiftBlame(v.side, w)
				candidates, best = []candidate[T]{{index: k, rate: w[k]}}, 0
			case len(candidates) == 0:
				s.result.Doubt = Fragile
				return false
			default: // rounding explains the excess, but it is too large to excuse
				best = s.shortest(candidates)
			}
			c := candidates[best]
			step := times(int(v.side.Sign), mul(c.room, c.rate.inverse()))
			for i := range s.y {
				if !w[i].isZero() {
					s.y[i] = s.y[i].subMul(step, w[i])
				}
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
		doubt := float64((gamma(len(row))+2*maxComplementRelErr)*terms) + underflow
		for _, t := range row {
			doubt += float64(math.Abs(t.Value) * errorSize(s.x[t.Column]) / sharpRelTol)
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
// Under wide allowances, a weight that the data's error explains is no pivot.
func (s *simplex[T]) canLower(side Side, w []T) bool {
	for i, b := range s.basis {
		if !s.releaseLowers(b, side, w[i].sign()) {
			continue
		}
		if !s.wide || !sizeOf(w[i]).atMost(s.rateNoise(s.terms(side.Constraint), w, sizesOf(s.edge(i, 1)))) {
			return true
		}
	}
	return false
}

// excuse moves a violated limit out to x, if the move is tiny and the data's rounding explains it.
func (s *simplex[T]) excuse(v violation[T], w []T, u uncertainty) bool {
	if u == nil {
		return false
	}
	limit := sub(s.shiftedLimit(v.side), times(-int(v.side.Sign), v.excess))
	shift := math.Abs(sub(limit, s.read(s.limit(v.side))).float())
	if !(shift <= maxLimitShift*rowUnit(s.terms(v.side.Constraint))) || !s.isRounding(u, v, w) {
		return false
	}
	s.shifted[v.side], s.result.Exact = limit, false
	return true
}
