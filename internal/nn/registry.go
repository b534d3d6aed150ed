package nn

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
	"github.com/surfmove/surfmove/pkg/field"
)

// A Definition is an architecture's entry in the table.
type Definition struct {
	Name string
	// Sizes lists what sizes it besides the hidden widths.
	Sizes []Size
	// Reads says why it cannot read a field, or returns nil.
	Reads func(field.Spec) error
	// DefaultFor, unless nil, reports the fields for which it is chosen when no architecture is named.
	DefaultFor func(field.Spec) bool
	// AnyField says that the same weights serve every field that it reads, in every dimension.
	AnyField bool
	// UsualField, unless nil, returns the field that a model reads, given that of its training data.
	UsualField func(trained field.Spec) field.Spec
	// Planes says that it corrects the answer of the control planes, and obeys [View.NoPlanes].
	Planes bool
	// MaxDim, unless 0, is the most dimensions of a problem that it takes.
	MaxDim int
	// Jumps says that it reads the field whole, as a [JumpArchitecture].
	Jumps bool
	// ExactLabels says that its loss is defined for the exact direction only.
	ExactLabels bool
	// New checks the sizes in info, which may come from a damaged file, and fills in their defaults.
	New func(info *Info) (Architecture, error)
	// Kernels, unless nil, are its own CUDA kernels.
	Kernels *cuda.Module
}

// A Size names a field of [Info] that only some architectures have.
type Size string

// The sizes.
const (
	Channels Size = "channels"
	Rounds   Size = "rounds"
	Layers   Size = "layers"
)

var definitions = map[string]*Definition{}

// Register adds an architecture. Its package calls it from init.
func Register(d Definition) { definitions[d.Name] = &d }

// ErrUnknownArch is wrapped by the error for an architecture that does not exist.
var ErrUnknownArch = errors.New("unknown architecture")

// Limits on the size of a network.
const (
	maxWeights = 1 << 26
	maxLayers  = 32
	maxWidth   = 1 << 14
)

// Architectures returns the names of all architectures, in order.
func Architectures() []string { return slices.Sorted(maps.Keys(definitions)) }

func namesWhere(holds func(*Definition) bool) []string {
	return slices.DeleteFunc(Architectures(), func(name string) bool { return !holds(definitions[name]) })
}

// DefaultArch returns the architecture that is trained on a field when none is named.
func DefaultArch(spec field.Spec) string {
	names := namesWhere(func(d *Definition) bool { return d.DefaultFor != nil && d.DefaultFor(spec) })
	if len(names) == 0 {
		return ""
	}
	return names[0]
}

// Reads returns an error unless the named architecture reads the field.
func Reads(arch string, spec field.Spec) error {
	d := definitions[arch]
	if d == nil {
		return fmt.Errorf("%w %q; the choices are %s", ErrUnknownArch, arch, strings.Join(Architectures(), ", "))
	}
	if err := d.reads(spec); err != nil {
		readers := namesWhere(func(d *Definition) bool { return d.reads(spec) == nil })
		return fmt.Errorf("%w; use the architecture %s", err, strings.Join(readers, " or "))
	}
	return nil
}

// TakesDim returns an error if problems of a dimension are too large for the named architecture.
func TakesDim(arch string, dim int) error {
	if d := definitions[arch]; d != nil && d.MaxDim != 0 && dim > d.MaxDim {
		return fmt.Errorf("%s takes problems of at most %d dimensions, and not %d; facet and graph take any", arch, d.MaxDim, dim)
	}
	return nil
}

func (d *Definition) reads(spec field.Spec) error {
	if spec.Kind == field.Whole && !d.Jumps {
		return fmt.Errorf("%s does not read the field %s", d.Name, field.Whole)
	}
	return d.Reads(spec)
}

// Takes reports whether the named architecture has the given size.
func Takes(arch string, size Size) bool {
	return definitions[arch] != nil && slices.Contains(definitions[arch].Sizes, size)
}

// AnyField returns that property of the named architecture.
func AnyField(arch string) bool { return definitions[arch] != nil && definitions[arch].AnyField }

// HasPlanes returns the property Planes of the named architecture.
func HasPlanes(arch string) bool { return definitions[arch] != nil && definitions[arch].Planes }

// Kernels returns the CUDA kernels of all architectures.
func Kernels() []cuda.Module {
	var modules []cuda.Module
	for _, name := range namesWhere(func(d *Definition) bool { return d.Kernels != nil }) {
		modules = append(modules, *definitions[name].Kernels)
	}
	return modules
}

// CompleteWidth gives an architecture with one hidden width the usual one if it has none, and checks it.
func (i *Info) CompleteWidth(usual, most int) error {
	if len(i.Hidden) == 0 {
		i.Hidden = []int{usual}
	}
	if len(i.Hidden) > 1 || i.Hidden[0] > most {
		return fmt.Errorf("%s takes one hidden width, of at most %d, and not %v", i.Arch, most, i.Hidden)
	}
	return nil
}

// Complete sets a count of this size to the usual one if it is 0, and checks it.
func (s Size) Complete(count *int, usual, most int) error {
	*count = cmp.Or(*count, usual)
	if *count < 1 || *count > most {
		return fmt.Errorf("%d %s; the number must be from 1 to %d", *count, s, most)
	}
	return nil
}

func checkSizes(info *Info) error {
	given := map[Size]bool{Channels: len(info.Channels) > 0, Rounds: info.Rounds != 0, Layers: info.Layers != 0}
	for _, size := range slices.Sorted(maps.Keys(given)) {
		if given[size] && !Takes(info.Arch, size) {
			owners := namesWhere(func(d *Definition) bool { return Takes(d.Name, size) })
			return fmt.Errorf("%s has no %s to set; they belong to %s", info.Arch, size, strings.Join(owners, " and "))
		}
	}
	widths := slices.Concat(info.Hidden, info.Channels)
	if len(widths) > maxLayers {
		return fmt.Errorf("%d layers; the limit is %d", len(widths), maxLayers)
	}
	for _, width := range widths {
		if width < 1 || width > maxWidth {
			return fmt.Errorf("a layer of width %d; it must be from 1 to %d", width, maxWidth)
		}
	}
	return nil
}

// Design returns the architecture that info describes, and completes info.
func Design(info *Info) (Architecture, *Layout, error) {
	if err := info.Field.Validate(); err != nil {
		return nil, nil, err
	}
	if err := Reads(info.Arch, info.Field); err != nil {
		return nil, nil, err
	}
	if info.Jump != nil && info.Field.Kind != field.Whole {
		return nil, nil, fmt.Errorf("only a network on the field %s knows an LP", field.Whole)
	}
	if err := checkSizes(info); err != nil {
		return nil, nil, err
	}
	arch, err := definitions[info.Arch].New(info)
	if err != nil {
		return nil, nil, err
	}
	l := NewLayout(arch.Tensors())
	if l.count > maxWeights {
		return nil, nil, fmt.Errorf("the network would have %d weights, and the limit is %d; use narrower layers or fewer pixels", l.count, maxWeights)
	}
	info.Format, info.Weights = info.formatNeeded(), l.count
	return arch, l, nil
}
