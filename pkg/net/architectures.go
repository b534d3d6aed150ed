package net

// The table of architectures. Each registers itself.
import (
	_ "github.com/surfmove/surfmove/internal/arch/cnn"   // convolutions on a lattice
	_ "github.com/surfmove/surfmove/internal/arch/facet" // conjugate gradients with a learned correction
	_ "github.com/surfmove/surfmove/internal/arch/graph" // messages between normals
	_ "github.com/surfmove/surfmove/internal/arch/mlp"   // dense layers
)
