package net

import (
	_ "embed"
	"sync"
)

//go:embed builtin.safetensors
var builtinFile []byte

var builtin = sync.OnceValues(func() (*Model, error) { return Decode(builtinFile) })

// Builtin returns the facet model that comes with the package. It was trained on generated
// problems only, and works in any dimension. docs/builtin.md is its model card.
func Builtin() (*Model, error) { return builtin() }
