package nn

import (
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A Model is a trained network with the field that it reads. It never changes, and is safe for
// concurrent use.
type Model struct {
	info    Info
	arch    Architecture
	weights Weights
	view    View
	policy  surface.Policy
}

var _ surface.Policy = (*Model)(nil)

// NewModel returns the model that info describes. It takes over w, which is in the CPU's memory.
func NewModel(info Info, arch Architecture, w Weights) (*Model, error) {
	m := Model{info: info, arch: arch, weights: w}
	if usual := definitions[info.Arch].UsualField; usual != nil {
		return m.seeing(View{Field: usual(info.Field)})
	}
	return m.seeing(View{Field: info.Field})
}

// seeing returns m with a policy for the view.
func (m Model) seeing(view View) (_ *Model, err error) {
	if m.AnyField() {
		view.Field.Dim = 0
	}
	m.view = view
	m.policy, err = m.arch.Policy(m.weights, view)
	if err != nil {
		return nil, err
	}
	return &m, nil
}

// Info describes m and its training.
func (m *Model) Info() Info { return m.info.clone() }

// Field returns the field that m reads: that of its training, unless [Model.WithField] chose
// another. Its Dim is 0 if m works in any dimension.
func (m *Model) Field() field.Spec { return m.view.Field }

// Looks returns the most further tiles that m may ask for in one step.
func (m *Model) Looks() int { return m.view.Looks }

// AnyField reports whether [Model.WithField] can give m another field.
func (m *Model) AnyField() bool { return AnyField(m.info.Arch) }

// Iterations returns how often m updates its multipliers for one direction: its rounds or its
// layers. It is 0 for a network that gives a direction at once.
func (m *Model) Iterations() int {
	if HasPlanes(m.info.Arch) {
		return 0
	}
	return m.info.Rounds + m.info.Layers
}

// Summary describes the network in a few words.
func (m *Model) Summary() string {
	weights := humanize.Comma(int64(m.info.Weights)) + " weights"
	switch {
	case m.info.Rounds > 0:
		return fmt.Sprintf("%s with %s and %s", m.info.Arch, weights, english.Plural(m.info.Rounds, "round", ""))
	case m.info.Layers > 0:
		return fmt.Sprintf("%s with %s in %s", m.info.Arch, weights, english.Plural(m.info.Layers, "layer", ""))
	}
	return m.info.Arch + " with " + weights
}

// Fits returns an error unless m can walk problems of the given dimension.
func (m *Model) Fits(dim int) error {
	if own := m.view.Field.Table.Dim(); own != 0 && own != dim {
		return m.view.Field.Fits(dim)
	}
	if m.info.Jump != nil {
		return fmt.Errorf("the model jumps to the optimum of instances of %v, and walks nothing", m.info.Jump.Matrix)
	}
	if spec := m.view.Field; spec.Dim != 0 && !spec.AnyDim() && spec.Dim != dim {
		return fmt.Errorf("the model reads the field %v, so it does not fit a problem of dimension %d; only attention, facet and graph networks, such as the built-in ones, serve many dimensions", spec, dim)
	}
	return TakesDim(m.info.Arch, dim)
}

// Advise implements [surface.Policy]: it images the point and runs the network on the CPU.
func (m *Model) Advise(at *surface.Point, advice *surface.Advice) error {
	if err := m.Fits(at.Polytope.Dim()); err != nil {
		return err
	}
	return m.policy.Advise(at, advice)
}

// Batched returns m as a policy that an evaluation can ask about many points in one call, if its
// architecture allows that.
func (m *Model) Batched() surface.Policy { return m.policy }

// Ranker returns the network of a graph model by itself, to score any unit normals in the frame.
// ok is false for another architecture.
func (m *Model) Ranker() (r surface.Ranker, ok bool) {
	if arch, ok := m.arch.(RankingArchitecture); ok {
		return arch.Ranker(m.weights), true
	}
	return nil, false
}

// WithField returns a model like m that reads another field, with up to so many looks in a step.
// spec.Dim is ignored. It is an error unless m has [Model.AnyField], and reads that kind of field.
func (m *Model) WithField(spec field.Spec, looks int) (*Model, error) {
	if !m.AnyField() {
		return nil, fmt.Errorf("the model is %s, and reads only the field that it learned from, %v", m.info.Arch, m.info.Field)
	}
	if err := definitions[m.info.Arch].Reads(spec); err != nil {
		return nil, err
	}
	return m.seeing(View{spec, looks, m.view.NoPlanes})
}

// Planes reports whether the reader of the control planes works the rows out of an image for m.
func (m *Model) Planes() bool { return HasPlanes(m.info.Arch) && !m.view.NoPlanes }

// WithPlanes returns an attention model like m with that reader on or off.
func (m *Model) WithPlanes(on bool) (*Model, error) {
	if !HasPlanes(m.info.Arch) {
		return nil, fmt.Errorf("the model is %s, and only attention has a reader of planes", m.info.Arch)
	}
	return m.seeing(View{m.view.Field, m.view.Looks, !on})
}

// WithRounds returns a facet model like m that runs so many rounds for each direction, from 1 to
// 4096. It is an error if m has another architecture.
func (m *Model) WithRounds(rounds int) (*Model, error) {
	if !Takes(m.info.Arch, Rounds) {
		return nil, fmt.Errorf("the model is %s, which has no rounds", m.info.Arch)
	}
	if rounds < 1 {
		return nil, fmt.Errorf("%d rounds; the number must be at least 1", rounds)
	}
	other := Model{info: m.Info(), weights: m.weights}
	other.info.Rounds = rounds
	arch, _, err := Design(&other.info)
	if err != nil {
		return nil, err
	}
	other.arch = arch
	return other.seeing(m.view)
}

// Untrained returns m with the weights that its first training started from. It is the control that
// shows what learning adds. An untrained facet model takes each conjugate-gradient step as proposed.
func (m *Model) Untrained() (*Model, error) {
	other := Model{info: m.Info(), arch: m.arch}
	first := append(other.info.Earlier, other.info.Training)[0]
	other.info.Training, other.info.Earlier = Training{}, nil
	other.weights = m.weights.Random(newRandom(first.Seed, weightStream, 0, 0))
	copy(other.weights.fixed(), m.weights.fixed())
	m.arch.Initialise(other.weights, nil)
	return other.seeing(m.view)
}
