package rollout

import "github.com/surfmove/surfmove/pkg/surface"

// A Dialogue is a policy's side of one walk, for a caller that is itself the network and so cannot be
// called: it takes the Question, and later comes back with the Answer filled in.
type Dialogue struct{ asker }

// NewDialogue returns one for a walk at a time.
func (p *Policy) NewDialogue() *Dialogue { return &Dialogue{asker{policy: p, reader: p.reader}} }

// Ask sets the Question of a point. If the point needs no answer, it sets the advice.
func (d *Dialogue) Ask(at *surface.Point, advice *surface.Advice) error {
	d.open = false
	return d.advise(at, advice)
}

// Resume turns the Answer into advice, unless a look leads to another Question about the same point.
func (d *Dialogue) Resume(at *surface.Point, advice *surface.Advice) (asks bool, err error) {
	if d.open {
		err = d.advise(at, advice)
	}
	return d.open, err
}
