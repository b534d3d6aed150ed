package sparsewalk

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A unit normal whose part in the face is shorter than spannedLength depends on the binding ones.
	spannedLength = 1e-9
	// Up to doubtfulLength it does so too, unless two ways to compute that length agree to pivotRelTol.
	doubtfulLength = 1e-7
	pivotRelTol    = 1e-3
	// If their squares differ by pivotRounding more than that, the factors have lost too many digits.
	pivotRounding = 1e-10
	// An excess is rounding if a second way to compute it differs by excessRelTol.
	excessRelTol = 0.1
	// A coefficient below leastCoefficient is too small to divide by.
	leastCoefficient = 1e-9
	// An excess that cannot be removed is a conflict if it is conflictFactor times the tolerance.
	conflictFactor = 1e3
	// A side is refined for no more than maxDoubts times in a row.
	maxDoubts = 2
)

// take makes an exceeded side of constraint k binding, and releases the constraints in its way.
//
// Write its normal as rest + Σwᵢaᵢ, with rest in the face. One solve gives w, rest and the rates of
// rest. The multiplier t on the side moves d by −t·rest and the other multipliers by −t·w. The excess
// is gone at t = excess/‖rest‖². If a multiplier reaches zero sooner, its constraint leaves first.
func (p *projector) take(ctx context.Context, k int, sign float64) error {
	limit, column, v := p.ceilings[k], p.multiplierColumns.Line(k), p.entering
	if sign < 0 {
		limit = p.floors[k]
	}
	p.tried = exceeded{k, sign}
	p.lu.Solve(v, column)
	loaded, multiplier := true, 0.0
	for first := true; ; first = false {
		excess := sign * (p.unknowns[k] - limit)
		squares, along := p.freeProducts(v)
		pivot := v[k]
		spanned := p.dimension() == 0 || squares < spannedLength*spannedLength
		// In exact arithmetic ⟨a,rest⟩ = ‖rest‖², and on a cone ⟨rest,d⟩ = ⟨a,d⟩.
		if first && p.cone && (spanned || !(math.Abs(sign*along-excess) <= excessRelTol*excess)) {
			p.doubt(k, sign)
			return nil
		}
		t, leaving := math.Inf(1), -1
		if !spanned {
			t = max(excess, 0) / squares
		}
		if reach := p.reach(sign, t); reach < t {
			t, leaving = p.chooseLeaving(sign, reach)
		}
		flaw := math.Abs(pivot-squares) - pivotRelTol*squares
		sound := !spanned && flaw <= 0
		// A small flaw matters only where the side is to bind, since the pivot must then be right.
		if flaw > pivotRounding || leaving < 0 && !sound {
			if p.lu.Updates() > 0 || !loaded || (!spanned || flaw > pivotRounding) && p.takeMoreCare() {
				if err := p.factor(ctx); err != nil {
					return err
				}
				p.lu.Solve(v, column)
				loaded = true
				continue
			}
		}
		if leaving < 0 && !sound && (spanned || squares < doubtfulLength*doubtfulLength) {
			p.doubt(k, sign)
			return nil
		}
		if t != 0 {
			vec.AddScaled(p.unknowns, -sign*t, v)
		}
		multiplier += sign * t
		if leaving < 0 {
			if !loaded {
				p.lu.Reload(column)
			}
			p.bind(k, sign, limit, multiplier)
			p.taken++
			p.measure()
			return p.replace(ctx, k, pivot)
		}

		if loaded {
			p.lu.Shelve()
		}
		p.lu.Solve(p.leaving, p.rateColumns.Line(leaving))
		if err := p.drop(ctx, leaving, 0); err != nil {
			return err
		}
		ratio := v[leaving] / p.leaving[leaving]
		if math.IsNaN(ratio * 0) {
			return ErrRounding
		}
		vec.AddScaled(v, -ratio, p.leaving)
		v[leaving], loaded = ratio, false
	}
}

// drop releases constraint k, whose rate column has been solved into leaving, with this much more than its given rate.
func (p *projector) drop(ctx context.Context, k int, more float64) error {
	p.release(k)
	p.unknowns[k] += more
	p.watchSide(k)
	return p.replace(ctx, k, p.leaving[k])
}

// reach returns how far t may go before a multiplier is clearly of the wrong sign, or most if that is
// nearer. It lists the multipliers that may be zero by then.
func (p *projector) reach(sign, most float64) float64 {
	slack, reach := p.signSlack(), min(most, math.MaxFloat64)
	p.candidates = p.candidates[:0]
	for k := 0; ; k++ {
		// A multiplier that rounding alone takes below zero would stop the search at every turn.
		k += vec.FirstBelow(p.signs[k:], p.unknowns[k:], p.entering[k:], sign*reach, -slack/16)
		if k == len(p.signs) {
			break
		}
		if fall := sign * p.signs[k] * p.entering[k]; fall > leastCoefficient {
			p.candidates = append(p.candidates, k)
			reach = min(reach, (max(p.signs[k]*p.unknowns[k], 0)+slack)/fall)
		}
	}
	if reach == math.MaxFloat64 {
		return most
	}
	return reach
}

// chooseLeaving returns, of the multipliers that are zero within reach, the one that falls fastest (Harris, 1973).
func (p *projector) chooseLeaving(sign, reach float64) (t float64, leaving int) {
	fastest := 0.0
	for _, k := range p.candidates {
		fall, room := sign*p.signs[k]*p.entering[k], max(0, p.signs[k]*p.unknowns[k])
		if fall > fastest && room/fall <= reach {
			t, leaving, fastest = room/fall, k, fall
		}
	}
	return t, leaving
}

// doubt deals with an exceeded side that cannot be made binding. Its excess may be rounding that
// refinement removes, or rounding that stays, or a true conflict.
func (p *projector) doubt(k int, sign float64) {
	if k != p.doubted {
		p.doubted, p.doubts = k, 0
	}
	p.doubts++
	limits := p.ceilings
	if sign < 0 {
		limits = p.floors
	}
	switch {
	case !p.refined && p.doubts <= maxDoubts:
	case p.cone:
		limits[k] = math.Inf(int(sign))
	case sign*(p.unknowns[k]-limits[k]) <= conflictFactor*p.tolerance():
		limits[k] = p.unknowns[k]
	default:
		p.conflict = true
	}
	p.refinedAt = -1 // asks for a refinement
}
