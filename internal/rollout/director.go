package rollout

import (
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/field"
)

// A Director takes images of one field, one after another, and may overwrite them. For each it sets
// a direction in the frame, of any length, which depends on that image alone.
type Director func(directions []float64, images []float32) error

// NewDirectionPolicy returns the policy from image to direction. newDirector is called for each
// goroutine and each dimension that it meets, and the director gets up to room images in a call.
// That is at most batch, or 1 if batch is 0, as it should be where batches gain nothing.
func NewDirectionPolicy(spec field.Spec, batch int, newDirector func(f *field.Field, room int) Director) (p *Policy, err error) {
	p, err = NewPolicy(Options{Field: spec, Batch: batch, Stateless: true}, func(room int) Network {
		d := &directors{fields: p.fields, byDim: map[int]Director{}, create: func(f *field.Field) Director { return newDirector(f, room) }}
		return d.answer
	})
	return p, err
}

// directors is a network of one director for each dimension.
type directors struct {
	fields     *field.Set
	create     func(*field.Field) Director
	byDim      map[int]Director
	images     []float32
	directions []float64
}

func (d *directors) answer(questions []*Question) (time.Duration, error) {
	started := time.Now()
	slices.SortStableFunc(questions, func(a, b *Question) int { return a.Dim - b.Dim })
	for rest := questions; len(rest) > 0; {
		n, count := rest[0].Dim, 0
		if d.byDim[n] == nil {
			f, err := d.fields.For(n)
			if err != nil {
				return 0, err
			}
			d.byDim[n] = d.create(f)
		}
		for d.images = d.images[:0]; count < len(rest) && rest[count].Dim == n; count++ {
			d.images = append(d.images, rest[count].Image...)
		}
		d.directions = vec.Zeros(d.directions, count*n)
		if err := d.byDim[n](d.directions, d.images); err != nil {
			return 0, err
		}
		for i, q := range rest[:count] {
			copy(q.Answer, d.directions[i*n:])
		}
		rest = rest[count:]
	}
	return time.Since(started) / time.Duration(len(questions)), nil
}
