package net

import (
	"bytes"
	"path/filepath"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func mosaicModel(t *testing.T, m *Model, density, looks int) *Model {
	t.Helper()
	m, err := m.WithField(field.Spec{Kind: field.Mosaic, Density: density, Floor: true}, looks)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestBuiltinGraphHasLearnedToReadMosaics(t *testing.T) {
	m, err := BuiltinGraph()
	if err != nil {
		t.Fatal(err)
	}
	info := m.Info()
	for _, run := range append(info.Earlier, info.Training) {
		if len(graphFile) > 2e6 || slices.ContainsFunc(run.Data, func(s Source) bool { return s.Generator == nil || s.Generator.Evaluation }) {
			t.Errorf("it has %d bytes, and learned from %+v", len(graphFile), run.Data)
		}
	}
	m = mosaicModel(t, m, 3, 32)
	untrained, err := m.Untrained()
	if err != nil {
		t.Fatal(err)
	}
	if got, control := solved(t, m, 10, 50), solved(t, untrained, 10, 50); got < 0.95 || control > got-0.25 {
		t.Errorf("it solves %.2f, and %.2f untrained", got, control)
	}
}

func TestAGraphLearnsFromMosaicsAndReadsOtherDimensions(t *testing.T) {
	spec := field.Spec{Kind: field.Mosaic, Dim: 6, Density: 9, Floor: true}
	other := field.Spec{Kind: field.Mosaic, Dim: 7, Density: 5}
	o := Options{
		Data:   []string{generate(t, lp.Sphere, spec, 1000), generate(t, lp.Sphere, other, 200)},
		Hidden: []int{8}, Layers: 6, Epochs: 30, Rate: 0.01, Threads: 1,
	}
	m := mustDecode(t, fileOf(t, mustTrain(t, o)))
	if info := m.Info(); info.Arch != "graph" || info.Format != 2 || info.Field != spec || m.Fits(50) != nil {
		t.Fatalf("the model is %+v", info)
	}
	m = mosaicModel(t, m, 3, 32)
	untrained, err := m.Untrained()
	if err != nil {
		t.Fatal(err)
	}
	if got, control := solved(t, m, 10, 200), solved(t, untrained, 10, 200); got < control+0.15 {
		t.Errorf("it solves %.2f, and %.2f untrained", got, control)
	}
}

func TestAGraphResumesExactly(t *testing.T) {
	data := generate(t, lp.Sphere, field.Spec{Kind: field.Mosaic, Dim: 6, Density: 5, Floor: true}, 600)
	o := Options{Data: []string{data}, Hidden: []int{4}, Layers: 3, Epochs: 3, Batch: 8, Threads: 2, Fresh: true, BufferBytes: 100_000}
	want := fileOf(t, mustTrain(t, o))
	o.Checkpoint, o.Resume = filepath.Join(t.TempDir(), "checkpoint"), true
	if interrupt(t, o, 5) != nil || interrupt(t, o, 30) != nil || !bytes.Equal(fileOf(t, mustTrain(t, o)), want) {
		t.Error("the resumed model is not that of one run")
	}
}

func TestOnlyWhatAnArchitectureHasCanBeSet(t *testing.T) {
	mlp, graph := mustDecode(t, storedModel(t, "mlp")), (*Model)(nntest.New(t, nn.Info{Arch: "graph", Field: field.Spec{Kind: field.Facets}}, 1).Model(t))
	_, err := mlp.WithField(field.Spec{Kind: field.Facets}, 0)
	nntest.WantError(t, err, "only the field that it learned from")
	_, err = graph.WithField(smallCube, 0)
	nntest.WantError(t, err, "a cube shows none")
	for _, m := range []*Model{mlp, graph} {
		_, err = m.WithRounds(8)
		nntest.WantError(t, err, "no rounds")
	}
}
