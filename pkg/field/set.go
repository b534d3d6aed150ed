package field

import (
	"cmp"
	"sync"
)

// Set holds the fields of one Spec in every dimension, and builds each when it is first needed. It
// is safe for concurrent use.
type Set struct {
	spec   Spec
	fields sync.Map // from a dimension to func() (*Field, error)
}

// NewSet returns the set for spec. If spec.Dim is not 0, the set has that one field only.
func NewSet(spec Spec) (*Set, error) {
	smallest := spec
	smallest.Dim = cmp.Or(spec.Dim, spec.Table.Dim(), 2)
	if err := smallest.Validate(); err != nil {
		return nil, err
	}
	return &Set{spec: spec}, nil
}

// For returns the field for problems of a dimension. A set of one field returns that whatever the
// dimension, and imaging then reports a problem that does not fit.
func (s *Set) For(dim int) (*Field, error) {
	dim = cmp.Or(s.spec.Dim, dim)
	build, ok := s.fields.Load(dim)
	if !ok {
		spec := s.spec
		spec.Dim = dim
		build, _ = s.fields.LoadOrStore(dim, sync.OnceValues(func() (*Field, error) { return New(spec) }))
	}
	return build.(func() (*Field, error))()
}
