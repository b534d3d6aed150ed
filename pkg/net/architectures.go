package net

// The table of architectures. Each registers itself.
import (
	_ "github.com/surfmove/surfmove/internal/nn/arch/attention" // rays and planes of a plain image
	_ "github.com/surfmove/surfmove/internal/nn/arch/cnn"       // convolutions on a lattice
	_ "github.com/surfmove/surfmove/internal/nn/arch/facet"     // conjugate gradients with a learned correction
	_ "github.com/surfmove/surfmove/internal/nn/arch/graph"     // messages between normals
	_ "github.com/surfmove/surfmove/internal/nn/arch/mlp"       // dense layers
)
