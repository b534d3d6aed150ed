package evaluate

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/surfmove/surfmove/pkg/surface"
)

// namedPolicy is one walker of each problem.
type namedPolicy struct {
	name     string
	new      func() surface.Policy
	decoding surface.Decoding
	// pixels is what it reads at a point, if its advice does not say.
	pixels int
	// repeat marks the evaluated policy under another decoding.
	repeat bool
	// exact marks the control whose advice on the exact path is known already.
	exact bool
}

// policies lists the evaluated policy, its controls, and then its repeats.
func (o *Options) policies(newPolicy func() surface.Policy) ([]namedPolicy, error) {
	own := namedPolicy{name: cmp.Or(o.Name, "network"), new: newPolicy, decoding: cmp.Or(o.Decoding, surface.Faces), pixels: o.Field.ImageLen()}
	chosen, err := o.chosenControls()
	if err != nil {
		return nil, err
	}
	if c, err := FindControl(own.name); err == nil && newPolicy == nil {
		chosen = slices.DeleteFunc(chosen, func(other Control) bool { return other.Name == c.Name })
		own.new, err = c.New(o)
		if err != nil {
			return nil, fmt.Errorf("the control %s: %w", c.Name, err)
		}
	}
	all := []namedPolicy{own}
	for _, c := range chosen {
		control := namedPolicy{name: c.Name, decoding: own.decoding, exact: c.Name == "exact"}
		control.new, err = c.New(o)
		if err != nil {
			return nil, fmt.Errorf("the control %s: %w", c.Name, err)
		}
		if c.readsField {
			control.pixels = own.pixels
		}
		all = append(all, control)
	}
	for _, name := range slices.Sorted(maps.Keys(o.Controls)) {
		all = append(all, namedPolicy{name: name, new: o.Controls[name], decoding: own.decoding})
	}
	for i, p := range all {
		if slices.ContainsFunc(all[:i], func(other namedPolicy) bool { return other.name == p.name }) {
			return nil, fmt.Errorf("the name %q belongs to a control", p.name)
		}
		if p.new == nil {
			return nil, fmt.Errorf("there is no policy to evaluate as %q", p.name)
		}
	}
	for _, decoding := range surface.Decodings() {
		if o.AllDecodings && decoding != own.decoding {
			repeat := own
			repeat.decoding, repeat.repeat = decoding, true
			all = append(all, repeat)
		}
	}
	return all, nil
}
