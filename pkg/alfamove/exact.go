package alfamove

import "github.com/surfmove/surfmove/pkg/surface"

// Exact is the policy that gives the AlFaMove direction, and proves optimality where that is zero.
// The zero value is ready. It updates a factorisation from step to step, so give each walker its own.
type Exact struct {
	cone cone
	walk uint64
}

// Advise gives the projection of e, whose length is the slope of the steepest face.
func (x *Exact) Advise(at *surface.Point, advice *surface.Advice) error {
	return x.advise(at, at.Active, advice)
}

func (x *Exact) advise(at *surface.Point, rows []int, advice *surface.Advice) error {
	if err := x.project(at, rows); err != nil {
		return err
	}
	x.cone.advise(advice)
	return nil
}

func (x *Exact) project(at *surface.Point, rows []int) error {
	if at.Walk == 0 || at.Walk != x.walk {
		x.walk = at.Walk
		x.cone.reset(at.Polytope.Dim())
	}
	return x.cone.project(at.Polytope, at.Frame.E(), rows)
}

func (c *cone) advise(advice *surface.Advice) {
	copy(advice.Direction, c.d)
	advice.Literal, advice.Optimal = true, c.length == 0
}

// Paper is Algorithm 1 as it is published: it takes the direction from the recessive rows alone,
// and so is blocked where a non-recessive row is in the way. Use it as Exact.
type Paper struct {
	exact     Exact
	recessive []int
}

// Advise gives the projection of e onto the cone of the active recessive rows.
func (p *Paper) Advise(at *surface.Point, advice *surface.Advice) error {
	p.recessive = p.recessive[:0]
	for _, i := range at.Active {
		if at.Recessive(i) {
			p.recessive = append(p.recessive, i)
		}
	}
	return p.exact.advise(at, p.recessive, advice)
}
