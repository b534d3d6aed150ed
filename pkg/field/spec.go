package field

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// MaxPixels is the most values in an image of fixed length.
	MaxPixels = 1 << 20
	// maxCoordinates bounds the table of a field's points.
	maxCoordinates = 1 << 25
)

// ErrTooLarge reports a field that cannot be held.
var ErrTooLarge = errors.New("the field is too large")

// Spec describes a receptive field. A kind without points has no other settings, and leaves them zero.
type Spec struct {
	Kind Kind `json:"kind"`
	// Dim is n, the dimension of the problems.
	Dim int `json:"dim"`
	// Density is η, the odd number of lattice points on an axis.
	Density int `json:"density"`
	// Radius scales the field. 0 is the limit in which only the active rows show.
	Radius float64 `json:"radius"`
	// Floor adds the lower boundary to each point, which shows the rows that are not recessive.
	Floor bool `json:"floor,omitempty"`
	// Numbers is the length of an image of the kind Whole.
	Numbers int `json:"numbers,omitempty"`
	// Table holds the points of the kind Custom, which has no density.
	Table Table `json:"table,omitzero"`
}

// Validate reports a field that does not exist or, wrapping ErrTooLarge, cannot be held.
func (s Spec) Validate() error {
	if err := cmp.Or(s.Kind.Validate(), s.validateTable()); err != nil {
		return err
	}
	switch {
	case s.Kind == Whole:
		return s.validateWhole()
	case !s.HasPoints():
		return nil
	case s.Dim < 2:
		return fmt.Errorf("dimension %d is too small: the method needs at least 2", s.Dim)
	case s.Kind != Custom && (s.Density < 3 || s.Density%2 == 0):
		return fmt.Errorf("density %d is not allowed: it must be odd and at least 3, so that the field has a centre", s.Density)
	case !(s.Radius >= 0) || math.IsInf(s.Radius, 1):
		return fmt.Errorf("radius %v is not allowed: it must be finite, and 0 or more", s.Radius)
	}
	if err := lp.CheckSize(0, s.Dim); err != nil {
		return err
	}
	channels := int64(s.Channels())
	limit := min(MaxPixels, channels*int64(maxCoordinates/(s.Dim-1)))
	pixels := new(big.Int).Mul(s.count(), big.NewInt(channels))
	if pixels.Cmp(big.NewInt(limit)) > 0 {
		return fmt.Errorf("%w: a %s of density %d in dimension %d would have %s, and the limit is %s pixels: lower the density or choose another field",
			ErrTooLarge, s.Kind, s.Density, s.Dim, describeSize(pixels), humanize.Comma(limit))
	}
	return nil
}

// Fits returns an error unless problems of a dimension can be imaged. A Dim of 0 stands for that dimension.
func (s Spec) Fits(dim int) error {
	if s.Kind == Whole {
		return ErrWhole
	}
	if s.HasPoints() && s.Dim != 0 && s.Dim != dim {
		return fmt.Errorf("the field %v does not fit a problem of dimension %d", s, dim)
	}
	s.Dim = dim
	return s.Validate()
}

func (s Spec) count() *big.Int {
	if s.Kind == Custom {
		return big.NewInt(int64(s.Table.Len()))
	}
	return s.Kind.shape().count(big.NewInt(int64(s.Density)), big.NewInt(int64(s.Dim-1)))
}

func describeSize(pixels *big.Int) string {
	if pixels.BitLen() > 60 {
		return fmt.Sprintf("%.3g pixels", new(big.Float).SetInt(pixels))
	}
	return fmt.Sprintf("%s pixels (%s an image)", humanize.Comma(pixels.Int64()), humanize.Bytes(4*pixels.Uint64()))
}

// HasPoints is [Kind.HasPoints].
func (s Spec) HasPoints() bool { return s.Kind.HasPoints() }

// AnyDim reports whether one field images problems of every dimension. The length of its images varies.
func (s Spec) AnyDim() bool { return s.Kind.Index() >= 0 && s.Kind != Whole && !s.HasPoints() }

// HasNormals reports whether an image tells the rows apart, so that [Field.AppendNormals] can list them.
func (s Spec) HasNormals() bool { return s.Kind.shape().normals != nil }

// HasLattice reports whether the points lie on lattices, as a convolution needs.
func (s Spec) HasLattice() bool { return s.Kind.shape().lattice != nil }

// HasTiles reports whether each point holds a tile, so that a policy can add looks to an image.
func (s Spec) HasTiles() bool { return s.Kind.shape().slopes }

// Points returns the number of points, or 0 if there are none or the spec is not valid.
func (s Spec) Points() int {
	if !s.HasPoints() || s.Validate() != nil {
		return 0
	}
	return int(s.count().Int64())
}

// Channels returns the number of values at each point, or 0 for a kind without points.
func (s Spec) Channels() int {
	switch {
	case !s.HasPoints():
		return 0
	case s.HasTiles():
		return s.boundaries() * s.Dim
	}
	return s.boundaries()
}

// boundaries counts the bias and the floor.
func (s Spec) boundaries() int {
	if s.Floor {
		return 2
	}
	return 1
}

// ImageLen returns the number of values in an image, or 0 if it varies or the spec is not valid.
// A value's index is point·Channels() + channel.
func (s Spec) ImageLen() int {
	if s.Kind == Whole {
		return s.Numbers
	}
	return s.Points() * s.Channels()
}

// Pixels is another name for ImageLen.
func (s Spec) Pixels() int { return s.ImageLen() }

// String describes the field in a few words. It leaves out a dimension of 0.
func (s Spec) String() string {
	if !s.HasPoints() {
		return string(s.Kind)
	}
	text := fmt.Sprintf("density %d, radius %g", s.Density, s.Radius)
	if s.Kind == Custom {
		text = fmt.Sprintf("%s, digest %s, radius %g", english.Plural(s.Table.Len(), "point", ""), s.Table.Digest(), s.Radius)
	}
	if s.Dim != 0 {
		text = fmt.Sprintf("n=%d, %s", s.Dim, text)
	}
	if s.Floor {
		text += ", floor"
	} else if s.Kind.DefaultFloor() {
		text += ", no floor"
	}
	return fmt.Sprintf("%s (%s)", s.Kind, text)
}
