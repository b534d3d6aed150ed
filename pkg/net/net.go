package net

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
)

var (
	// ErrUnknownArch is wrapped by the error for an architecture that does not exist.
	ErrUnknownArch = nn.ErrUnknownArch
	// ErrDamaged is wrapped by the error for a model or checkpoint that is cut off or has changed.
	ErrDamaged = nn.ErrDamaged
	// ErrDiverged is wrapped by the error for a loss or a weight that is no longer finite.
	ErrDiverged = nn.ErrDiverged
)

// Load reads the model in the safetensors file at path.
func Load(path string) (*Model, error) { return public(nn.Load(path)) }

// Decode returns the model whose file holds data. The error for a file that is cut off or altered
// wraps [ErrDamaged].
func Decode(data []byte) (*Model, error) { return public(nn.Decode(data)) }

// Architectures returns the names that [Options] takes as Arch.
func Architectures() []string { return nn.Architectures() }

// DefaultArch returns the architecture that [Train] fits to a field when none is named.
func DefaultArch(spec field.Spec) string { return nn.DefaultArch(spec) }

// Reads returns an error unless the named architecture reads the field.
func Reads(arch string, spec field.Spec) error { return nn.Reads(arch, spec) }

// TakesDim returns an error if problems of a dimension are too large for the named architecture.
func TakesDim(arch string, dim int) error { return nn.TakesDim(arch, dim) }

// HasLayers reports whether [Options] may set Layers for the named architecture.
func HasLayers(arch string) bool { return nn.Takes(arch, nn.Layers) }

// HasPlanes reports whether the named architecture has a reader of planes, for [Model.WithPlanes] to turn off.
func HasPlanes(arch string) bool { return nn.HasPlanes(arch) }

// TakesLooks reports whether the named architecture can read the tiles that looks add to a mosaic.
func TakesLooks(arch string) bool { return nn.AnyField(arch) && !nn.HasPlanes(arch) }
