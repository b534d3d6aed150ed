// Package rollout is the one driver of many walks. For one image a network spends its time fetching
// weights, or crossing to another program; for dozens it does so once.
//
// A [Policy] shows a [Network] images and nothing else. By itself it asks about one point at a time.
// A [Driver] advances its tasks until each has a [Question], and then asks for all their answers at
// once. They are the same answers, bit for bit.
package rollout

import (
	"time"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A Question is all that a network learns of a point.
type Question struct {
	// Walk and Step are those of the [surface.Point], so that a network can keep state. A look asks
	// again with the same two.
	Walk uint64
	Step int
	Dim  int
	// Image holds the pixels of Field or, for scores, the unit normals that they show, with no Field.
	Field *field.Field
	Image []float32
	// Answer has room for a direction in the frame, of any length, or for a score for each normal.
	Answer []float64

	task int
	// share is its part of the time of its batch.
	share time.Duration
}

// A Network sets the Answer of each question. It returns the time that it worked on one of them.
type Network func(questions []*Question) (each time.Duration, err error)

// Options describe a network.
type Options struct {
	// Field is what it reads. A Dim of 0 stands for the dimension of each problem.
	Field field.Spec
	// Scores says that it scores the normals that an image shows, with up to Looks looks. Otherwise
	// it reads the image and gives a direction.
	Scores bool
	Looks  int
	// Batch is the most questions in one call. With 0 it is asked about each point at once.
	Batch int
	// Stateless says that an answer depends on its image alone, so that it may be remembered.
	// Doubtful says that this is only presumed, and must be checked.
	Stateless, Doubtful bool
	// Shared says that one network serves all threads, and itself joins their questions into batches.
	Shared bool
}

// A Policy puts a network into the walk. It is safe for concurrent use.
type Policy struct {
	surface.PolicyFunc
	Options
	// Fits, if set before the first walk, refuses a dimension before an image is made for it.
	Fits func(dim int) error

	newNetwork func(room int) Network
	fields     *field.Set
	reader     surface.ImageReader
	trust      trust
}

// NewPolicy takes the source of networks, each for one goroutine and for up to room questions in a call.
func NewPolicy(o Options, newNetwork func(room int) Network) (_ *Policy, err error) {
	p := &Policy{Options: o, newNetwork: newNetwork}
	if o.Scores {
		p.reader, err = surface.NewImageReader(o.Field, o.Looks)
	} else {
		p.fields, err = field.NewSet(o.Field)
	}
	if err != nil {
		return nil, err
	}
	p.PolicyFunc = parallel.Pooled(func() func(*surface.Point, *surface.Advice) error {
		a, network := &asker{policy: p, reader: p.reader}, p.Network()
		questions := []*Question{&a.Question}
		return func(at *surface.Point, advice *surface.Advice) error {
			a.open = false
			err := a.advise(at, advice)
			for a.open {
				if _, err := network(questions); err != nil {
					return err
				}
				err = a.advise(at, advice)
			}
			return err
		}
	})
	return p, nil
}

// Network returns the network by itself, for one goroutine and one question at a time.
func (p *Policy) Network() Network { return p.newNetwork(1) }
