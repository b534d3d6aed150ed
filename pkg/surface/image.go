package surface

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/field"
)

// NewImagePolicy returns the policy that images each point and has r rank the rows that the image
// shows. The field must tell rows apart, as a mosaic and facets do. A spec.Dim of 0 stands for the
// dimension of each problem. The policy is safe for concurrent use.
//
// Its direction is the projection of e onto the first face, among the ranked rows, that violates
// none of them. On a mosaic it may then take up to looks further tiles. Each lies where the
// direction points, so it shows a violated row if there is one, and r is asked again. The looks end
// when a tile shows nothing new. Only that direction goes to the walker's decoding. Facets shows
// every active row, so it takes no looks, and its scores go to the decoding as they are.
func NewImagePolicy(spec field.Spec, looks int, r Ranker) (Policy, error) {
	reader, err := NewImageReader(spec, looks)
	if err != nil {
		return nil, err
	}
	if r == nil {
		return nil, errors.New("an image policy needs a ranker")
	}
	return PolicyFunc(parallel.Pooled(func() func(*Point, *Advice) error {
		reader := reader
		return func(at *Point, advice *Advice) error {
			asks, err := reader.Begin(at, advice)
			for asks && err == nil {
				if err := r.Rank(reader.Rows()); err != nil {
					return fmt.Errorf("at step %d: %w", at.Step, err)
				}
				asks, err = reader.Resume(at, advice)
			}
			return err
		}
	})), nil
}

// An ImageReader is the policy of [NewImagePolicy] for a caller that ranks the rows itself, perhaps
// for many walks at once. Whenever Begin or Resume asks, set the scores of Rows and call Resume.
// Once they do not, the advice is filled in. Give each walk under way its own copy of an unused one.
type ImageReader struct {
	spec            field.Spec
	fields          *field.Set
	maxLooks, looks int
	sight
}

// NewImageReader returns a reader of the field that takes up to so many looks at a point.
func NewImageReader(spec field.Spec, looks int) (ImageReader, error) {
	fields, err := field.NewSet(spec)
	switch {
	case err != nil:
	case !spec.HasNormals():
		err = fmt.Errorf("a %s does not tell rows apart, so they cannot be ranked: use a mosaic or facets", spec.Kind)
	case looks < 0:
		err = fmt.Errorf("%d looks are not allowed: the number must be 0 or more", looks)
	case looks > 0 && !spec.HasTiles():
		err = fmt.Errorf("looks are tiles of a mosaic, and the field is %s", spec.Kind)
	}
	return ImageReader{spec: spec, fields: fields, maxLooks: looks}, err
}

// Rows returns the arguments of [Ranker.Rank]: the scores to set, and the normals seen so far.
func (r *ImageReader) Rows() (scores, normals []float64) { return r.scores, r.normals }

// Begin images a point.
func (r *ImageReader) Begin(at *Point, advice *Advice) (asks bool, err error) {
	n := at.Polytope.Dim()
	switch {
	case n == 0:
		return false, nil
	case n == 1 && r.spec.Dim == 0 && r.spec.HasTiles():
		// The objective hyperplane of a line is one point, so one tile is all there is to see.
		r.image = at.AppendTile(r.image[:0], nil, r.spec.Floor)
		r.normals = field.AppendTileNormals(r.normals[:0], r.image, n)
	default:
		f, err := r.fields.For(n)
		if err == nil {
			r.image, err = f.AppendImage(r.image[:0], &at.View)
		}
		if err != nil {
			return false, err
		}
		r.normals = f.AppendNormals(r.normals[:0], r.image)
	}
	r.looks, r.scores = 0, vec.Zeros(r.scores, len(r.normals)/n)
	if len(r.scores) > 0 {
		return true, nil
	}
	return r.Resume(at, advice)
}

// Resume decodes the scores and may take a look. It asks again if that shows a new row.
func (r *ImageReader) Resume(at *Point, advice *Advice) (asks bool, err error) {
	if slices.ContainsFunc(r.scores, math.IsNaN) {
		return false, fmt.Errorf("at step %d: %w", at.Step, errNaNScore)
	}
	n := at.Polytope.Dim()
	moves := r.firstFace(n)
	if moves && r.looks < r.maxLooks {
		r.looks++
		pixels, known := len(r.image), len(r.normals)
		r.image = at.AppendTile(r.image, r.nextSite(n), r.spec.Floor)
		r.normals = field.AppendTileNormals(r.normals, r.image[pixels:], n)
		if len(r.normals) > known {
			r.scores = vec.Zeros(r.scores, len(r.normals)/n)
			return true, nil
		}
	}
	at.Frame.From(advice.Direction, r.direction)
	advice.Pixels, advice.Looks = len(r.image), r.looks
	if !r.spec.HasPoints() {
		copy(advice.Scores, r.scores)
		advice.Ranked = true
	}
	return false, nil
}
