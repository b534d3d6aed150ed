package net

import (
	"io"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
	"github.com/surfmove/surfmove/pkg/version"
)

// A Model is a trained network with the field that it reads. It never changes, and is safe for
// concurrent use.
type Model nn.Model

var _ surface.Policy = (*Model)(nil)

func (m *Model) internal() *nn.Model { return (*nn.Model)(m) }

func public(m *nn.Model, err error) (*Model, error) { return (*Model)(m), err }

// Info describes m and its training.
func (m *Model) Info() Info { return infoOf(m.internal().Info()) }

// Field returns the field that m reads: that of its training, unless [Model.WithField] chose
// another. Its Dim is 0 if m works in any dimension.
func (m *Model) Field() field.Spec { return m.internal().Field() }

// Looks returns the most further tiles that m may ask for in one step.
func (m *Model) Looks() int { return m.internal().Looks() }

// AnyField reports whether [Model.WithField] can give m another field.
func (m *Model) AnyField() bool { return m.internal().AnyField() }

// Iterations returns how often m updates its multipliers for one direction: its rounds or its
// layers. It is 0 for a network that gives a direction at once.
func (m *Model) Iterations() int { return m.internal().Iterations() }

// Summary describes the network in a few words.
func (m *Model) Summary() string { return m.internal().Summary() }

// Fits returns an error unless m can walk problems of the given dimension.
func (m *Model) Fits(dim int) error { return m.internal().Fits(dim) }

// Advise implements [surface.Policy]: it images the point and runs the network on the CPU.
func (m *Model) Advise(at *surface.Point, advice *surface.Advice) error {
	return m.internal().Advise(at, advice)
}

// Batched returns a policy with m's advice. For an mlp or a cnn, evaluate.Run is several times as
// fast with it as with m, because it then runs the network on the images of many walks at once.
func (m *Model) Batched() surface.Policy { return m.internal().Batched() }

// Ranker returns the network of a graph model by itself, to score any unit normals in the frame.
// ok is false for another architecture.
func (m *Model) Ranker() (r surface.Ranker, ok bool) { return m.internal().Ranker() }

// WithField returns a model like m that reads another field, with up to so many looks in a step.
// spec.Dim is ignored. A graph model reads a mosaic or facets, and an attention model a cube, a cross,
// a star or a custom field at radius 0. Anything else is an error.
func (m *Model) WithField(spec field.Spec, looks int) (*Model, error) {
	return public(m.internal().WithField(spec, looks))
}

// Planes reports whether m is an attention model whose reader of planes is on.
func (m *Model) Planes() bool { return m.internal().Planes() }

// WithPlanes returns an attention model like m with its reader of planes on or off. Without the
// reader it has the pixels alone, and corrects the control peak. It is an error for another architecture.
func (m *Model) WithPlanes(on bool) (*Model, error) { return public(m.internal().WithPlanes(on)) }

// WithRounds returns a facet model like m that runs so many rounds for each direction, from 1 to
// 4096. It is an error if m has another architecture.
func (m *Model) WithRounds(rounds int) (*Model, error) {
	return public(m.internal().WithRounds(rounds))
}

// Untrained returns m with the weights that its first training started from. It is the control that
// shows what learning adds. An untrained facet model takes each conjugate-gradient step as proposed.
func (m *Model) Untrained() (*Model, error) { return public(m.internal().Untrained()) }

// Save writes m to path as a safetensors file, atomically, replacing any file there.
func (m *Model) Save(path string) error { return m.internal().Save(path) }

// Digest identifies m by its weights and description. It is the start of the checksum in its file.
func (m *Model) Digest() string { return m.internal().Digest() }

// Program returns the surfmove that finished m's training, if it left a record. It does not enter [Model.Digest].
func (m *Model) Program() version.Program { return m.internal().Program() }

// WriteONNX writes m as an ONNX model that takes images as a dataset stores them, and answers in
// the frame. docs/models.md describes its inputs, outputs and metadata. An attention model is written
// without its reader of planes, whatever [Model.Planes] says.
func (m *Model) WriteONNX(w io.Writer) error { return m.internal().WriteONNX(w) }
