package evaluate

import (
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/internal/control/planes"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// isPlain reports whether the image has just a bias at each point, and perhaps the floor.
func isPlain(o *Options) bool { return o.Field.HasPoints() && !o.Field.HasTiles() }

func isPlainCone(o *Options) bool { return isPlain(o) && o.Field.Radius == 0 }

func newPeak(o *Options) (func() surface.Policy, error) {
	return answerPlainImage(o, (*planes.Reader).Peak)
}

func newPlanes(o *Options) (func() surface.Policy, error) {
	if isPlain(o) && o.Field.Radius != 0 {
		return nil, fmt.Errorf("it needs a field of radius 0, not %g", o.Field.Radius)
	}
	return answerPlainImage(o, func(r *planes.Reader, p *planes.Points, image []float32, floor bool) []float64 {
		return r.Read(p, image, floor).Answer
	})
}

// answerPlainImage puts a fixed rule in the network's place. Like a network, it is handed the image
// and the field, and never the polytope.
func answerPlainImage(o *Options, answer func(r *planes.Reader, p *planes.Points, image []float32, floor bool) []float64) (func() surface.Policy, error) {
	if !isPlain(o) {
		return nil, errors.New("it needs an image of plain biases: a cube, a cross, a star or a table of points")
	}
	policy, err := rollout.NewDirectionPolicy(o.Field, 0, func(f *field.Field, _ int) rollout.Director {
		reader, points, floor := new(planes.Reader), planes.PointsOf(f), f.Spec().Floor
		return func(direction []float64, image []float32) error {
			copy(direction, answer(reader, points, image, floor))
			return nil
		}
	})
	return func() surface.Policy { return policy }, err
}
