package remote

import (
	"errors"
	"fmt"
	"time"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Options describe what a network reads and gives.
type Options struct {
	Field field.Spec
	// Scores says that it reads the normals that an image shows and scores them, with up to Looks
	// looks. Otherwise it reads the image and gives a direction. Facets always takes scores.
	Scores bool
	Looks  int
	// MaxDim is the largest dimension of a problem.
	MaxDim int
	// Timeout bounds each exchange, unless it is 0.
	Timeout time.Duration
}

// Each walk in flight holds an image and some n × n matrices, so large ones allow fewer.
const mostWalks, fewestWalks, valuesInFlight = 512, 4, 1 << 22

// Walks returns how many walks should be in flight.
func (o Options) Walks() int {
	return min(max(valuesInFlight/max(o.Field.ImageLen(), 4*o.MaxDim*o.MaxDim, 1), fewestWalks), mostWalks)
}

func (o Options) ranks() bool { return o.Scores || o.Field.AnyDim() }

func (o Options) column() string {
	if o.ranks() {
		return scoresColumn
	}
	return directionColumn
}

func (o Options) validate() error {
	if o.ranks() {
		_, err := surface.NewImagePolicy(o.Field, o.Looks, new(policy))
		return err
	}
	if o.Looks != 0 {
		return errors.New("looks need a network that scores the rows of a mosaic")
	}
	return o.Field.Validate()
}

// Policies returns the source of the network's policies, or of its untrained self's. Each is for one goroutine.
func (n *Network) Policies(untrained bool) (func() surface.Policy, error) {
	fields, err := field.NewSet(n.options.Field)
	return func() surface.Policy {
		p := &policy{network: n, fields: fields, question: question{untrained: untrained, done: make(chan struct{}, 1)}}
		if n.options.ranks() {
			p.ranking, _ = surface.NewImagePolicy(n.options.Field, n.options.Looks, p) // validate has tried it
		}
		return p
	}, err
}

type policy struct {
	network *Network
	fields  *field.Set
	// ranking calls Rank. It is nil for a network that gives directions.
	ranking  surface.Policy
	question question
	waited   time.Duration
}

// Waited returns the time that the policy has spent waiting for other walks.
func (p *policy) Waited() time.Duration { return p.waited }

func (p *policy) Advise(at *surface.Point, advice *surface.Advice) error {
	if p.ranking != nil {
		return p.ranking.Advise(at, advice)
	}
	q, dim := &p.question, at.Polytope.Dim()
	f, err := p.fields.For(dim)
	if err != nil {
		return err
	}
	q.image, err = f.AppendImage(q.image[:0], &at.View)
	if err != nil {
		return err
	}
	if err := p.ask(dim, dim); err != nil {
		return err
	}
	vec.Normalize(q.answer)
	at.Frame.From(advice.Direction, q.answer)
	advice.Pixels = len(q.image)
	return nil
}

func (p *policy) Rank(scores, normals []float64) error {
	q := &p.question
	q.image = q.image[:0]
	for _, v := range normals {
		q.image = append(q.image, float32(v))
	}
	if err := p.ask(len(normals)/len(scores), len(scores)); err != nil {
		return err
	}
	copy(scores, q.answer)
	return nil
}

func (p *policy) ask(dim, values int) error {
	q := &p.question
	q.dim, q.answer = dim, vec.Resize(q.answer, values)
	started := time.Now()
	if err := p.network.ask(q); err != nil {
		return fmt.Errorf("no answer: %w", err)
	}
	p.waited += time.Since(started) - q.share
	return nil
}
