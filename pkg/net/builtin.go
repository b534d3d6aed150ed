package net

import (
	_ "embed"
	"sync"
)

//go:embed builtin.safetensors
var builtinFile []byte

//go:embed graph.safetensors
var graphFile []byte

//go:embed attention.safetensors
var attentionFile []byte

var builtinAttention = sync.OnceValues(func() (*Model, error) { return Decode(attentionFile) })

var builtinGraph = sync.OnceValues(func() (*Model, error) { return Decode(graphFile) })

var builtinFacet = sync.OnceValues(func() (*Model, error) { return Decode(builtinFile) })

// BuiltinFacet returns the facet model that comes with the package. It was trained on generated
// problems only, and works in any dimension. docs/networks.md has its figures.
func BuiltinFacet() (*Model, error) { return builtinFacet() }

// Builtin is another name for [BuiltinFacet].
func Builtin() (*Model, error) { return BuiltinFacet() }

// BuiltinGraph returns the graph model that comes with the package. It was trained on generated
// problems only, and works in any dimension. It reads the facets image, and its method WithField
// gives it a mosaic. docs/networks.md has its figures.
func BuiltinGraph() (*Model, error) { return builtinGraph() }

// BuiltinAttention returns the attention model that comes with the package. It was trained on
// generated problems only, and works in any dimension. It reads a star of density 225 with its floor,
// and its method WithField gives it another plain image. docs/networks.md has its figures.
func BuiltinAttention() (*Model, error) { return builtinAttention() }
