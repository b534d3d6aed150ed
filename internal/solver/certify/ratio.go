package certify

// candidate is a pivot that the ratio test may choose, at the step length room/rate.
type candidate[T any] struct {
	index      int // of the member that leaves or the constraint that enters
	side       Side
	room, rate T       // neither is negative
	size       float64 // of the pivot, against the largest that it might have been
}

// shortest returns the place of the least ratio. Ties go to the largest pivot, or by Bland's rule.
func (s *simplex[T]) shortest(candidates []candidate[T]) int {
	best := 0
	for i := 1; i < len(candidates); i++ {
		a, b := &candidates[i], &candidates[best]
		order := mul(a.room, b.rate).subMul(b.room, a.rate).sign()
		wins := a.size > b.size
		if s.stalled > blandAfter {
			wins = a.side.Constraint < b.side.Constraint
		}
		if order < 0 || order == 0 && wins {
			best = i
		}
	}
	return best
}

// shortestSound is shortest among the pivots that are more than rounding, or −1 if there is none.
func (s *simplex[T]) shortestSound(candidates []candidate[T], isNoise func(*candidate[T]) bool) int {
	for rest := candidates; len(rest) > 0; rest = rest[:len(rest)-1] {
		best := s.shortest(rest)
		if s.leniency == never || s.decimal || rest[best].size > suspectRelTol && !s.wide || !isNoise(&rest[best]) {
			return best
		}
		rest[best], rest[len(rest)-1] = rest[len(rest)-1], rest[best]
	}
	return -1
}
