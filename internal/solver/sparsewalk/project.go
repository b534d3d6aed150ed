package sparsewalk

import (
	"cmp"
	"context"
	"errors"
	"math"
)

const (
	// On a cone, a rate exceeds its limit if it does so by more than rateRelTol·‖d‖.
	rateRelTol = 1e-10
	// In phase I it may exceed it by feasibleRelTol of the typical limit, and lengthRounding of ‖d‖.
	feasibleRelTol = 1e-10
	lengthRounding = 1e-14
	// A multiplier may have the wrong sign by signRelTol·‖d‖, which leaves a choice among pivots.
	signRelTol = 1e-10
	// d is refined when it has shrunk by refineShrink, since its rounding has not...
	refineShrink = 1e-3
	// ...until a round changes it by less than refinedRelTol, which takes at most refineRounds.
	refinedRelTol = 1e-6
	refineRounds  = 4
	// After maxStalls refinements that find no progress of progressRelTol, the projection is taken to
	// cycle, and its tolerances grow by laxityStep, up to maxLaxity.
	maxStalls      = 6
	progressRelTol = 1e-12
	laxityStep     = 10
	maxLaxity      = 1e4
	// A projection that fails all the same is begun again, up to maxRestarts times in a walk.
	maxRestarts = 3
	// A projection of the unit e that is shorter than zeroLength is rounding...
	zeroLength = 1e-13
	// ...and so is this much for each unit of the largest multiplier.
	multiplierRounding = 1e-15
)

// ErrRounding says that rounding has kept a projection from converging.
var ErrRounding = errors.New("rounding keeps the projection from converging")

// projector finds the d nearest to the target whose rates lie between floors and ceilings. With limits
// of 0 on the active sides and none elsewhere, that is the projection onto their cone.
//
// It is the active-set method of Goldfarb and Idnani (1983), which on a cone is non-negative least
// squares. The multipliers keep their signs, and exceeded sides are made binding one by one. The
// distance from the target only grows, so no binding set comes twice, however degenerate the point.
type projector struct {
	face
	floors, ceilings []float64
	cone             bool // all limits are 0 or infinite
	factored         bool // the factors belong to a binding set of this point
	pricing
	laxity          float64
	restarts, taken int
	doubted, doubts int // the last constraint that could not bind, and how often

	length     float64 // of d in the free variables, and exactly 0 where a cone has no ascent
	longest    float64 // ‖d‖ at its greatest since it was refined
	refinedAt  int     // the count of factorisations then
	zero       float64 // a shorter d is rounding
	candidates []int
	tried      exceeded // the last side that was to bind
	conflict   bool     // it cannot be met together with the binding ones
}

type exceeded struct {
	constraint int
	sign       float64
}

func newProjector(o *model) projector {
	return projector{face: newFace(o), floors: make([]float64, o.constraints()), ceilings: make([]float64, o.constraints()), laxity: 1,
		pricing: pricing{watched: make([]bool, o.constraints())}}
}

// projectOrRestart goes on from the binding set of the call before, and starts afresh if that fails
// on a cone. Phase I would only repeat itself.
func (p *projector) projectOrRestart(ctx context.Context) error {
	for {
		var err error
		if !p.factored {
			err = p.restart(ctx)
		}
		if err == nil {
			err = p.project(ctx)
		}
		p.factored = err == nil
		if !errors.Is(err, ErrRounding) || p.restarts == maxRestarts || !p.cone {
			return err
		}
		p.restarts++
	}
}

// restart forgets all but the bounds that the target exceeds, whose system is never singular.
func (p *projector) restart(ctx context.Context) error {
	p.bindExceededBounds()
	return p.begin(ctx)
}

// begin makes ready to project from a new binding set.
func (p *projector) begin(ctx context.Context) error {
	p.watchLoose()
	p.measure()
	p.setPrecaution(0)
	return p.factor(ctx)
}

func (p *projector) bindExceededBounds() {
	p.releaseAll()
	clear(p.unknowns)
	for j, v := range p.target {
		switch {
		case v <= p.floors[j]:
			p.bind(j, -1, p.floors[j], v-p.floors[j])
		case v >= p.ceilings[j]:
			p.bind(j, 1, p.ceilings[j], v-p.ceilings[j])
		}
	}
}

func (p *projector) project(ctx context.Context) error {
	p.conflict, p.doubts, p.laxity = false, 0, math.Pow(laxityStep, float64(p.restarts))
	progress := progress{best: math.Inf(-1)}
	for range 1000 + 20*p.constraints() {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		k, sign := p.mostExceeded()
		var err error
		switch {
		case math.IsNaN(p.length * 0):
			return ErrRounding
		case !p.refined && (p.refinedAt != p.factorisations || p.length < refineShrink*p.longest || k < 0 && !p.cone):
			err = cmp.Or(p.settle(ctx), p.watch(&progress))
		case p.cone && (p.length <= p.zero || p.dimension() == 0):
			p.length = 0
			return nil
		case k < 0:
			return nil
		default:
			err = p.take(ctx, k, sign)
		}
		if err != nil || p.conflict {
			return err
		}
	}
	return ErrRounding
}

// progress follows a measure that must grow as a projection goes on: ‖d − target‖² less a constant in phase I, and −‖d‖² on a cone.
type progress struct {
	best   float64
	stalls int
}

// watch widens the tolerances when rounding undoes what the projection gains.
func (p *projector) watch(seen *progress) error {
	measure := p.length * p.length
	if p.cone {
		measure = -measure
	} else {
		for j, t := range p.target {
			rate := p.unknowns[j]
			if p.binds(j) {
				rate = p.given[j]
				measure += float64(rate * rate)
			}
			measure -= float64(2 * t * rate)
		}
	}
	if measure > seen.best+progressRelTol*math.Abs(measure) {
		*seen = progress{best: measure}
		return nil
	}
	seen.stalls++
	if seen.stalls%maxStalls == 0 {
		p.laxity *= laxityStep
	}
	if p.laxity > maxLaxity {
		return ErrRounding
	}
	return nil
}

func (p *projector) tolerance() float64 {
	if p.cone {
		return p.laxity * rateRelTol * p.length
	}
	return p.laxity * (feasibleRelTol*p.typical + lengthRounding*p.length)
}

// signSlack returns by how much a multiplier may have the wrong sign.
func (p *projector) signSlack() float64 { return p.laxity * (signRelTol*p.length + p.zero) }
