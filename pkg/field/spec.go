package field

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Kind is the shape of a receptive field.
type Kind string

const (
	// Cube is the lattice on [−1,1]^(n−1). Its first axis varies slowest.
	Cube Kind = "cube"
	// Cross is the centre, then each axis of that lattice from −1 to 1, without its centre.
	Cross Kind = "cross"
	// Star is the centre, then as many evenly spread unit directions as a cross has other points.
	Star Kind = "star"
	// Facets is no bias image: it is the unit normal of each active row, in row order.
	Facets Kind = "facets"
)

const (
	// MaxPixels is the largest bias image.
	MaxPixels = 1 << 20
	// maxCoordinates bounds the table of a field's points.
	maxCoordinates = 1 << 25
)

// ErrTooLarge reports a field that cannot be held.
var ErrTooLarge = errors.New("the field is too large")

// Spec describes a receptive field. Facets has no other settings, and leaves them zero.
type Spec struct {
	Kind Kind `json:"kind"`
	// Dim is n, the dimension of the problems.
	Dim int `json:"dim"`
	// Density is η, the odd number of lattice points on an axis.
	Density int `json:"density"`
	// Radius scales the field. 0 is the limit in which only the active rows show.
	Radius float64 `json:"radius"`
}

// Validate reports a field that does not exist or, wrapping ErrTooLarge, cannot be held.
func (s Spec) Validate() error {
	switch {
	case s.Kind == Facets:
		return nil
	case s.Kind != Cube && s.Kind != Cross && s.Kind != Star:
		return fmt.Errorf("unknown field %q: choose from cube, cross, star and facets", s.Kind)
	case s.Dim < 2:
		return fmt.Errorf("dimension %d is too small: the method needs at least 2", s.Dim)
	case s.Density < 3 || s.Density%2 == 0:
		return fmt.Errorf("density %d is not allowed: it must be odd and at least 3, so that the field has a centre", s.Density)
	case !(s.Radius >= 0) || math.IsInf(s.Radius, 1):
		return fmt.Errorf("radius %v is not allowed: it must be finite, and 0 or more", s.Radius)
	}
	if err := lp.CheckSize(0, s.Dim); err != nil {
		return err
	}
	limit := int64(min(MaxPixels, maxCoordinates/(s.Dim-1)))
	if pixels := s.pixels(); pixels.Cmp(big.NewInt(limit)) > 0 {
		return fmt.Errorf("%w: a %s of density %d in dimension %d would have %s, and the limit is %s pixels: lower the density or choose another field",
			ErrTooLarge, s.Kind, s.Density, s.Dim, describeSize(pixels), humanize.Comma(limit))
	}
	return nil
}

func (s Spec) pixels() *big.Int {
	density, axes := big.NewInt(int64(s.Density)), big.NewInt(int64(s.Dim-1))
	if s.Kind == Cube {
		return density.Exp(density, axes, nil)
	}
	one := big.NewInt(1)
	return density.Add(density.Mul(density.Sub(density, one), axes), one)
}

func describeSize(pixels *big.Int) string {
	if pixels.BitLen() > 60 {
		return fmt.Sprintf("%.3g pixels", new(big.Float).SetInt(pixels))
	}
	return fmt.Sprintf("%s pixels (%s an image)", humanize.Comma(pixels.Int64()), humanize.Bytes(4*pixels.Uint64()))
}

// Pixels returns the length of a bias image, or 0 for Facets and for a spec that is not valid.
func (s Spec) Pixels() int {
	if s.Kind == Facets || s.Validate() != nil {
		return 0
	}
	return int(s.pixels().Int64())
}

// String describes the field in a few words.
func (s Spec) String() string {
	if s.Kind == Facets {
		return string(s.Kind)
	}
	return fmt.Sprintf("%s (n=%d, density %d, radius %g)", s.Kind, s.Dim, s.Density, s.Radius)
}
