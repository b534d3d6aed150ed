package surface

import (
	"errors"
	"fmt"
	"sync"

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
	fields, err := field.NewSet(spec)
	switch {
	case err != nil:
		return nil, err
	case r == nil:
		return nil, errors.New("an image policy needs a ranker")
	case !spec.HasNormals():
		return nil, fmt.Errorf("a %s does not tell rows apart, so they cannot be ranked: use a mosaic or facets", spec.Kind)
	case looks < 0:
		return nil, fmt.Errorf("%d looks are not allowed: the number must be 0 or more", looks)
	case looks > 0 && !spec.HasTiles():
		return nil, fmt.Errorf("looks are tiles of a mosaic, and the field is %s", spec.Kind)
	}
	p := &imagePolicy{spec: spec, fields: fields}
	p.readers.New = func() any { return &imageReader{ranker: r, maxLooks: looks} }
	return p, nil
}

// imagePolicy is the only part that sees the polytope. It hands an imageReader an image and a
// function that returns a tile.
type imagePolicy struct {
	spec    field.Spec
	fields  *field.Set
	readers sync.Pool
}

func (p *imagePolicy) Advise(at *Point, advice *Advice) error {
	n := at.Polytope.Dim()
	if n == 0 {
		return nil
	}
	r := p.readers.Get().(*imageReader)
	defer p.readers.Put(r)
	tileAt := func(dst []float32, site []float64) []float32 { return at.AppendTile(dst, site, p.spec.Floor) }

	if n == 1 && p.spec.Dim == 0 && p.spec.HasTiles() {
		// The objective hyperplane of a line is one point, so one tile is all there is to see.
		r.image = tileAt(r.image[:0], nil)
		r.normals = field.AppendTileNormals(r.normals[:0], r.image, n)
	} else {
		f, err := p.fields.For(n)
		if err != nil {
			return err
		}
		r.image, err = f.AppendImage(r.image[:0], &at.View)
		if err != nil {
			return err
		}
		r.normals = f.AppendNormals(r.normals[:0], r.image)
	}
	looks, err := r.choose(n, tileAt)
	if err != nil {
		return fmt.Errorf("at step %d: %w", at.Step, err)
	}
	at.Frame.From(advice.Direction, r.direction)
	advice.Pixels, advice.Looks = len(r.image), looks
	if !p.spec.HasPoints() {
		copy(advice.Scores, r.scores)
		advice.Ranked = true
	}
	return nil
}
