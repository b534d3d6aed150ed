package field

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// Kind is the shape of a receptive field.
type Kind string

// shapes lists every kind but Custom and Whole. A kind's position chooses its colour in figures, so add at the end.
var shapes []*shape

// A shape's functions refer to the table, so a plain initialiser would be a cycle.
func init() {
	shapes = []*shape{
		&cube,
		&cross,
		&star,
		&facets,
		&mosaic,
	}
}

// shape is all that differs between the kinds.
type shape struct {
	kind  Kind
	about string
	// count and place give the points. Both are nil for a kind without any, and a table counts its own.
	count func(density, axes *big.Int) *big.Int
	place func(f *Field)
	// slopes says that each bias is followed by its n−1 slopes.
	slopes       bool
	defaultFloor bool
	image        func(f *Field, dst []float32, v *View) []float32
	picture      func(f *Field, panel, length, dim int) Picture
	// lattice and normals are nil for a kind that has none.
	lattice func(s Spec) Lattice
	normals func(f *Field, dst []float64, image []float32) []float64
}

// Kinds lists the kinds of field that a name defines, for the points of a walk: all but [Custom] and [Whole].
func Kinds() []Kind {
	kinds := make([]Kind, len(shapes))
	for i, s := range shapes {
		kinds[i] = s.kind
	}
	return kinds
}

// Index returns the kind's position in Kinds, or −1 for one that does not exist. Custom and Whole follow them.
func (k Kind) Index() int {
	if place := slices.Index([]Kind{Custom, Whole}, k); place >= 0 {
		return len(shapes) + place
	}
	return slices.IndexFunc(shapes, func(s *shape) bool { return s.kind == k })
}

// shape returns a shape with no properties for a kind that does not exist.
func (k Kind) shape() *shape {
	if k == Custom {
		return &custom
	}
	if k == Whole {
		return &whole
	}
	if i := k.Index(); i >= 0 {
		return shapes[i]
	}
	return &shape{}
}

// Validate reports a kind that does not exist.
func (k Kind) Validate() error {
	if k.Index() >= 0 {
		return nil
	}
	var names []string
	for _, s := range shapes {
		names = append(names, string(s.kind))
	}
	last := len(names) - 1
	return fmt.Errorf("unknown field %q: choose from %s and %s", k, strings.Join(names[:last], ", "), names[last])
}

// About says in a few words what an image of this kind holds.
func (k Kind) About() string { return k.shape().about }

// HasPoints reports whether the kind samples the boundary at points, and so takes a dimension, a
// radius, a floor, and a density or a table.
func (k Kind) HasPoints() bool { return k.shape().place != nil }

// DefaultFloor reports whether the kind has the floor unless a user says otherwise.
func (k Kind) DefaultFloor() bool { return k.shape().defaultFloor }
