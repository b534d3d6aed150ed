package evaluate

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/surface"
)

// UsualFISTA is the number of iterations of the control "fista" where Options.FISTA gives none.
const UsualFISTA = 16

// Control is a policy that has learned nothing, for a network's figures to stand beside.
type Control struct {
	Name string
	// Description is a clause that follows the name.
	Description string
	// Colour draws it in figures. Its position in [Controls] chooses its dashes and its mark, which
	// tell it apart without colour.
	Colour color.NRGBA
	// Varies says that its figures depend on the field or the network, and not on the problems alone.
	Varies bool
	// New returns the source of its policies, like Run's newPolicy, or says why it does not apply.
	New func(o *Options) (func() surface.Policy, error)

	// shown reports whether it walks without being asked for.
	shown func(o *Options) bool
	// readsField says that it sees just what the network sees.
	readsField bool
	// needsNoRows reports whether it works from the policy's image alone, or from nothing. If it is nil,
	// readsField says so.
	needsNoRows func(o *Options) bool
}

// The colours are from Paul Tol's muted scheme, which stays distinct under colour blindness.
var controls = []Control{
	{Name: "exact", Description: "takes the exact direction", Colour: rgb(0x000000), shown: always, New: zero[alfamove.Exact]},
	{Name: "paper", Description: "is Algorithm 1 as published: the exact direction for the recessive rows alone", Colour: rgb(0x332288), shown: always, New: zero[alfamove.Paper]},
	{Name: "random", Description: "ranks the active rows at random", Colour: rgb(0x777777), shown: always, needsNoRows: always, New: zero[control.Random]},
	{Name: "greedy", Description: "ranks the active rows by their angle to the objective", Colour: rgb(0x999933), shown: always, needsNoRows: always, New: zero[control.Greedy]},
	{
		Name: "fista", Description: "ranks the rows after a fixed number of accelerated gradient steps", Colour: rgb(0xaa4499),
		Varies: true, shown: func(o *Options) bool { return o.FISTA > 0 }, needsNoRows: showsNormals, New: newFISTA,
	},
	{
		Name: "untrained", Description: "is the same network with the weights that it starts from", Colour: rgb(0xcc6677),
		Varies: true, readsField: true, shown: func(o *Options) bool { return o.Untrained != nil }, New: newUntrained,
	},
	{
		Name: "visible", Description: "takes the exact direction for the rows that the image shows", Colour: rgb(0x117733),
		Varies: true, readsField: true, shown: func(o *Options) bool { return o.Field.HasPoints() }, needsNoRows: showsNormals, New: newVisible,
	},
	{Name: "apex", Description: "takes the apex method's direction, which is feasible but not the steepest", Colour: rgb(0x882255), shown: never, New: zero[control.Apex]},
	{
		Name: "peak", Description: "goes towards the image's highest pixel", Colour: rgb(0x44aa99),
		Varies: true, readsField: true, shown: isPlain, New: newPeak,
	},
	{
		Name: "planes", Description: "works the rows out of the pixels, and takes the exact direction for them", Colour: rgb(0x997700),
		Varies: true, readsField: true, shown: isPlainCone, New: newPlanes,
	},
}

// Controls lists the controls, in the order in which they are shown.
func Controls() []Control { return slices.Clone(controls) }

// FindControl returns the control of that name, or an error that lists them.
func FindControl(name string) (Control, error) {
	var names []string
	for _, c := range controls {
		if c.Name == name {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return Control{}, fmt.Errorf("unknown control %q: choose from %s", name, strings.Join(names, ", "))
}

func (o *Options) chosenControls() ([]Control, error) {
	for _, name := range o.With {
		if _, err := FindControl(name); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(Controls(), func(c Control) bool { return !c.shown(o) && !slices.Contains(o.With, c.Name) }), nil
}

func showsNormals(o *Options) bool { return o.Field.HasNormals() }

func always(*Options) bool { return true }
func never(*Options) bool  { return false }

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// zero is Control.New for a policy whose zero value is ready.
func zero[T any, P interface {
	*T
	surface.Policy
}](*Options) (func() surface.Policy, error) {
	return func() surface.Policy { return P(new(T)) }, nil
}

// rankOnField puts a ranker in the network's place, with the same image and the same looks.
func rankOnField(o *Options, newRanker func() surface.Ranker) (func() surface.Policy, error) {
	policy, err := surface.NewImagePolicy(o.Field, o.Looks, control.Pooled(newRanker))
	policy = rollout.LocalAt(o.Field, policy)
	return func() surface.Policy { return policy }, err
}

func (o *Options) fistaIterations() int { return cmp.Or(max(o.FISTA, 0), UsualFISTA) }

func newFISTA(o *Options) (func() surface.Policy, error) {
	iterations := o.fistaIterations()
	if o.Field.HasTiles() {
		return rankOnField(o, func() surface.Ranker { return &control.FISTA{Iterations: iterations} })
	}
	return func() surface.Policy { return &rollout.Local{Policy: &control.FISTA{Iterations: iterations}} }, nil
}

func newUntrained(o *Options) (func() surface.Policy, error) {
	if o.Untrained == nil {
		return nil, errors.New("it needs a network whose first weights are known")
	}
	return o.Untrained, nil
}
