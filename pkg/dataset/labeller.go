package dataset

import (
	"cmp"
	"fmt"
)

// Labeller names the method whose direction is the label. It never changes the points.
type Labeller string

// The labellers.
const (
	// Exact is the projection of the objective on the cone of the active rows.
	Exact Labeller = "exact"
)

func (l Labeller) orExact() Labeller { return cmp.Or(l, Exact) }

// Validate reports a name that is no labeller's.
func (l Labeller) Validate() error {
	if l.orExact() != Exact {
		return fmt.Errorf("unknown labeller %q: choose exact or apex", string(l))
	}
	return nil
}
