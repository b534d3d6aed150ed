package sweep

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

// NoNetwork is the architecture of a cell that walks only the controls.
const NoNetwork = "none"

// Widths are those of a network's hidden layers, written as 64x64. Empty means the usual ones.
type Widths string

// ParseWidths reads positive numbers with commas or x between them.
func ParseWidths(s string) (Widths, error) {
	parts := strings.Split(strings.ReplaceAll(s, "x", ","), ",")
	for i, part := range parts {
		width, err := strconv.Atoi(strings.TrimSpace(part))
		if err != nil || width < 1 {
			return "", fmt.Errorf("%q is no width: give positive numbers, such as 256,256", part)
		}
		parts[i] = strconv.Itoa(width)
	}
	return Widths(strings.Join(parts, "x")), nil
}

func (w Widths) values() (widths []int) {
	for part := range strings.SplitSeq(string(w), "x") {
		if width, err := strconv.Atoi(part); err == nil {
			widths = append(widths, width)
		}
	}
	return widths
}

// Design is a cell without its training seed.
type Design struct {
	field.Spec
	// TableName is what the reader knows a custom field by. The names of a cell's files do not depend on it.
	TableName string `json:"table_name,omitempty"`
	Arch      string `json:"arch"`
	Hidden    Widths `json:"hidden,omitempty"`
	Layers    int    `json:"layers,omitempty"`
	// Model is the digest of a model that is swept as it is, without training.
	Model string `json:"model,omitempty"`
	// Looks is the most tiles that a step may add to its image.
	Looks int `json:"looks,omitempty"`
	// NoPlanes says that an attention network walks without its reader of planes.
	NoPlanes bool `json:"no_planes,omitempty"`
}

// Cell is one network and its evaluation.
type Cell struct {
	Design
	Seed int `json:"seed"`
}

// Skip is a design that cannot be run.
type Skip struct {
	Design
	Reason string `json:"reason"`
}

// HasNetwork is false for a cell of controls alone.
func (d Design) HasNetwork() bool { return d.Arch != NoNetwork }

// Trains reports whether the sweep trains the network itself.
func (d Design) Trains() bool { return d.HasNetwork() && d.Model == "" }

// HasDensity is false for a table of points too.
func (d Design) HasDensity() bool { return d.HasPoints() && d.Kind != field.Custom }

// FieldName is the kind or the table's name, with the floor where that is not the kind's default.
func (d Design) FieldName() string {
	name := cmp.Or(d.TableName, string(d.Kind))
	switch {
	case d.Floor == d.Kind.DefaultFloor():
		return name
	case d.Floor:
		return name + " with floor"
	}
	return name + " without floor"
}

// NetworkName is the architecture, with the sizes that were asked for.
func (d Design) NetworkName() string {
	name := d.Arch
	if d.Hidden != "" {
		name += " " + string(d.Hidden)
	}
	if d.Layers > 0 {
		name += fmt.Sprint(" L=", d.Layers)
	}
	if d.NoPlanes {
		name += " without planes"
	}
	return name
}

func (d Design) String() string {
	text := fmt.Sprintf("n=%d %s", d.Dim, d.FieldName())
	if d.HasDensity() {
		text += fmt.Sprint(" density ", d.Density)
	}
	if d.HasPoints() {
		text += fmt.Sprintf(" radius %g", d.Radius)
	}
	if d.Looks > 0 {
		text += fmt.Sprint(" looks ", d.Looks)
	}
	return text + " " + d.NetworkName()
}

func (c Cell) String() string {
	if !c.Trains() {
		return c.Design.String()
	}
	return fmt.Sprintf("%v, seed %d", c.Design, c.Seed)
}

// network returns the settings that size the design's network.
func (d Design) network() net.Options {
	return net.Options{Arch: d.Arch, Hidden: d.Hidden.values(), Layers: d.Layers}
}

// training returns the cell that stands for all those with the same trained model.
func (c Cell) training() Cell {
	if c.Trains() {
		c.Looks, c.NoPlanes = 0, false
	}
	return c
}

// name is the stem of the cell's files. Settings at their defaults add nothing to it, so that a new
// setting leaves the names in older folders valid.
func (c Cell) name() string {
	name := fmt.Sprintf("n%d-%s-d%d-r%g", c.Dim, c.Kind, c.Density, c.Radius)
	add := func(given bool, part string) {
		if given {
			name += "-" + part
		}
	}
	add(c.Kind == field.Custom, c.Table.Digest())
	add(c.Floor, "floor")
	add(true, c.Arch)
	add(c.Hidden != "", "h"+string(c.Hidden))
	add(c.Layers > 0, fmt.Sprint("l", c.Layers))
	add(c.Model != "", c.Model)
	add(c.Looks > 0, fmt.Sprint("k", c.Looks))
	add(c.NoPlanes, "noplanes")
	return fmt.Sprint(name, "-s", c.Seed)
}

// cellFile matches the names of the files and work folders that cells make.
var cellFile = regexp.MustCompile(`^n\d+-[a-z]+-d\d+-r[-+.a-z\d]+-s\d+(-[a-z]+-e\d+(-f\d+)?)?(\.json|\.safetensors)?$`)

// problemBytes estimates the size of one walk's pairs: 1.2 n steps, with half of n rows active.
func (d Design) problemBytes() float64 {
	n := float64(d.Dim)
	image := cmp.Or(float64(d.ImageLen()), n*n/2)
	return (1.2*n + 1) * 4 * (image + 2*n)
}

// fit returns the model as it reads the design's images, or nil for a design without a network.
func (d Design) fit(model *net.Model) (_ *net.Model, err error) {
	if !d.HasNetwork() {
		return nil, nil
	}
	if d.NoPlanes {
		model, err = model.WithPlanes(false)
	}
	if err != nil || sameImages(model.Field(), d.Spec) && d.Looks == 0 {
		return model, err
	}
	return model.WithField(d.Spec, d.Looks)
}

// sameImages reports whether a model's field gives the images of a cell's. The model's has no
// dimension if it serves all.
func sameImages(model, cell field.Spec) bool {
	if model.Dim == 0 || model.AnyDim() {
		model.Dim = cell.Dim
	}
	return model == cell
}
