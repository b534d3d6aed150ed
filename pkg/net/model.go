package net

import (
	"fmt"
	"sync"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A Model is a trained network with the field that it reads. It never changes,
// and is safe for concurrent use.
type Model struct {
	info     Info
	arch     architecture
	weights  weights
	policies sync.Pool // of surface.Policy, each with its own scratch space
}

var _ surface.Policy = (*Model)(nil)

// newModel takes over its arguments. w is in the CPU's memory.
func newModel(info Info, arch architecture, w weights) *Model {
	m := &Model{info: info, arch: arch, weights: w}
	m.policies.New = func() any { return arch.policy(w) }
	return m
}

// Info describes m and its training.
func (m *Model) Info() Info { return m.info.clone() }

// Fits returns an error unless m can walk problems of the given dimension.
func (m *Model) Fits(dim int) error {
	if spec := m.info.Field; spec.Kind != field.Facets && spec.Dim != dim {
		return fmt.Errorf("the model reads the field %v, so it does not fit a problem of dimension %d; only a facet model works in any dimension", spec, dim)
	}
	return nil
}

// Advise implements [surface.Policy]: it images the point and runs the network on the CPU.
func (m *Model) Advise(at *surface.Point, advice *surface.Advice) error {
	if err := m.Fits(at.Polytope.Dim()); err != nil {
		return err
	}
	policy := m.policies.Get().(surface.Policy)
	defer m.policies.Put(policy)
	return policy.Advise(at, advice)
}
