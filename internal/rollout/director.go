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
func NewDirectionPolicy(spec field.Spec, batch int, newDirector func(f *field.Field, room int) Director) (*Policy, error) {
	return NewPolicy(Options{Field: spec, Batch: batch, Stateless: true}, func(room int) Network {
		directors := map[*field.Field]Director{}
		var images []float32
		var directions []float64
		return func(questions []*Question) (time.Duration, error) {
			started := time.Now()
			slices.SortStableFunc(questions, func(a, b *Question) int { return a.Dim - b.Dim })
			for rest := questions; len(rest) > 0; {
				f, n, count := rest[0].Field, rest[0].Dim, 0
				if directors[f] == nil {
					directors[f] = newDirector(f, room)
				}
				for images = images[:0]; count < len(rest) && rest[count].Dim == n; count++ {
					images = append(images, rest[count].Image...)
				}
				directions = vec.Zeros(directions, count*n)
				if err := directors[f](directions, images); err != nil {
					return 0, err
				}
				for i, q := range rest[:count] {
					copy(q.Answer, directions[i*n:])
				}
				rest = rest[count:]
			}
			return time.Since(started) / time.Duration(len(questions)), nil
		}
	})
}
