package sparsewalk

import (
	"cmp"
	"context"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Fewer than leastBatch constraints are released one by one, since new factors also need a refinement.
const leastBatch = 20

// settle refines the unknowns, and releases constraints until all multipliers have their signs.
func (p *projector) settle(ctx context.Context) error {
	for {
		if err := p.refineFully(ctx); err != nil {
			return err
		}
		k := p.mostNegative()
		if k < 0 {
			return nil
		}
		if p.releaseMany() {
			if err := p.factor(ctx); err != nil {
				return err
			}
			continue
		}
		for ; k >= 0; k = p.mostNegative() {
			p.lu.Solve(p.leaving, p.rateColumns.Line(k))
			t := p.unknowns[k] / p.leaving[k]
			vec.AddScaled(p.unknowns, -t, p.leaving)
			if err := p.drop(ctx, k, t); err != nil {
				return err
			}
		}
	}
}

// releaseMany releases the worse half of the constraints whose multipliers have the wrong sign, if that
// and new factors cost less than the updates. Many of the other half then need no release.
func (p *projector) releaseMany() (released bool) {
	wrong, least := p.candidates[:0], -10*p.signSlack()
	for k, sign := range p.signs {
		if sign*p.unknowns[k] < least {
			wrong = append(wrong, k)
		}
	}
	p.candidates = wrong
	if len(wrong) < leastBatch || !p.lu.CheaperAnew(len(wrong)/2) {
		return false
	}
	slices.SortStableFunc(wrong, func(a, b int) int { return cmp.Compare(p.signs[a]*p.unknowns[a], p.signs[b]*p.unknowns[b]) })
	for _, k := range wrong[:len(wrong)/2] {
		p.release(k)
		p.watchSide(k)
	}
	return true
}

// refineFully refines until d stands still, with new or more careful factors if it does not.
func (p *projector) refineFully(ctx context.Context) error {
	for round := 1; round <= (1+len(precautions))*refineRounds; round++ {
		change := p.refine()
		p.measure()
		p.longest, p.refinedAt = p.length, p.factorisations
		p.zero = zeroLength + multiplierRounding*vec.MaxAbs(p.unknowns)
		if change <= refinedRelTol*p.length+p.zero {
			return nil
		}
		if round%refineRounds == 0 && (p.lu.Updates() > 0 || p.takeMoreCare()) {
			if err := p.factor(ctx); err != nil {
				return err
			}
		}
	}
	return ErrRounding
}

// mostNegative returns the constraint whose multiplier has the wrong sign by most, or −1.
func (p *projector) mostNegative() int {
	worst, least := -1, -10*p.signSlack()
	for k, sign := range p.signs {
		if v := sign * p.unknowns[k]; v < least {
			worst, least = k, v
		}
	}
	return worst
}
