package net

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// warningsOf trains, and returns what it was warned of.
func warningsOf(t *testing.T, o Options) (*Model, string) {
	t.Helper()
	var warnings []string
	o.Warn = func(w string) { warnings = append(warnings, w) }
	return mustTrain(t, o), strings.Join(warnings, "\n")
}

// fromFiles writes a dataset of walks on so many different problems, as gen --from does.
func fromFiles(t *testing.T, files int) string {
	t.Helper()
	settings := dataset.Settings{Field: smallCube, Problems: 400}
	for i := range files {
		in, err := nntest.Family(lp.Sphere, 3, 3).Instance(i)
		if err != nil {
			t.Fatal(err)
		}
		settings.Files = append(settings.Files, dataset.File{Name: fmt.Sprint("lp", i), Problem: in.Problem()})
	}
	return write(t, settings)
}

// write returns the folder of a new dataset.
func write(t *testing.T, settings dataset.Settings) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "data")
	if _, err := dataset.Generate(t.Context(), dir, settings, dataset.Options{}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestValidationOnTooFewFilesSaysHowMuchRepeats(t *testing.T) {
	m, warnings := warningsOf(t, quickOptions(fromFiles(t, 1)))
	pairs := m.Info().Training.ValidationPairs
	if want := fmt.Sprintf("%d of its %d images (100%%)", pairs, pairs); !strings.Contains(warnings, want) {
		t.Errorf("the warnings are %q, want %q", warnings, want)
	}
}

func TestWholeFilesAreHeldOut(t *testing.T) {
	dir := fromFiles(t, 12)
	m, warnings := warningsOf(t, quickOptions(dir))
	record := m.Info().Training
	d, err := dataset.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	reader, want := d.NewReader(), 0
	t.Cleanup(func() { _ = reader.Close() })
	for i := range d.Batches() {
		var pairs dataset.Batch
		if err := reader.Read(i, &pairs); err != nil {
			t.Fatal(err)
		}
		for j, problem := range pairs.Problem {
			if f, _ := d.Settings().FileOf(problem); slices.Contains(record.HeldOutFiles, f.Name) && !pairs.Optimal[j] {
				want++
			}
		}
	}
	if len(record.HeldOutFiles) != 2 || record.ValidationPairs != want || warnings != "" {
		t.Errorf("%v are held out, with %d pairs of their %d; the warnings are %q", record.HeldOutFiles, record.ValidationPairs, want, warnings)
	}
}

// A walk in a box never leaves a row, so it has no ranking to learn.
func TestHeldOutFilesWithNothingToLearnGiveWayToWalks(t *testing.T) {
	in, err := nntest.Family(lp.Sphere, 12, 12).Instance(0)
	if err != nil {
		t.Fatal(err)
	}
	settings := dataset.Settings{Field: field.Spec{Kind: field.Facets}, Problems: 420, Files: []dataset.File{{Name: "sphere", Problem: in.Problem()}}}
	for side := range 6 {
		column := lp.Column{Cost: 1, Upper: float64(1 + side)}
		box := &lp.Problem{Maximize: true, Columns: []lp.Column{column, column}}
		settings.Files = append(settings.Files, dataset.File{Name: fmt.Sprint("box", side), Problem: box})
	}
	m, warnings := warningsOf(t, Options{Data: []string{write(t, settings)}, Rounds: 2, Epochs: 1, Threads: 1})
	if record := m.Info().Training; len(record.HeldOutFiles) > 0 || record.ValidationPairs == 0 || !strings.Contains(warnings, "same LP files") {
		t.Errorf("%v are held out, validation has %d pairs, and the warnings are %q", record.HeldOutFiles, record.ValidationPairs, warnings)
	}
}

// The file is from an interrupted run of commit 5413392, which held out walks and never files.
func TestACheckpointOfFormat1OnManyFilesResumes(t *testing.T) {
	o := Options{Data: []string{fromFiles(t, 4)}, Hidden: []int{4}, Epochs: 300, Threads: 1}
	data, err := os.ReadFile("testdata/format1-files.checkpoint")
	o.Checkpoint, o.Resume = filepath.Join(t.TempDir(), "checkpoint"), true
	if err := errors.Join(err, os.WriteFile(o.Checkpoint, data, 0o666)); err != nil {
		t.Fatal(err)
	}
	m, warnings := warningsOf(t, o)
	if held := m.Info().Training.HeldOutFiles; len(held) > 0 || !strings.Contains(warnings, "same LP files") {
		t.Errorf("%v are held out, and the warnings are %q", held, warnings)
	}
}

func TestARankingNetworkDoesNotTakeApexLabelsInSilence(t *testing.T) {
	options := func(spec field.Spec) Options {
		data := write(t, dataset.Settings{Generator: nntest.Family(lp.Sphere, 8, 8), Field: spec, Problems: 200, Labeller: dataset.Apex})
		return Options{Data: []string{data}, Arch: "graph", Layers: 2, Epochs: 1, Threads: 1}
	}
	_, err := Train(t.Context(), options(field.Spec{Kind: field.Facets}))
	nntest.WantError(t, err, "learns only from exact")
	_, warnings := warningsOf(t, options(field.Spec{Kind: field.Mosaic, Dim: 8, Density: 5, Floor: true}))
	if !strings.Contains(warnings, "apex labels") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestOverlappingDatasetsCountOnce(t *testing.T) {
	small, large := generate(t, lp.Sphere, smallCube, 100), generate(t, lp.Sphere, smallCube, 200)
	want := fileOf(t, mustTrain(t, quickOptions(large)))
	for _, data := range [][]string{{large, large}, {small, large}, {large, small, large}} {
		m, warnings := warningsOf(t, quickOptions(data...))
		if !bytes.Equal(fileOf(t, m), want) || !strings.Contains(warnings, "overlap") {
			t.Errorf("%v has %d pairs, and the warnings %q", data, m.Info().Training.Pairs, warnings)
		}
	}
}

func TestAModelThatOnlyGetsWorseKeepsItsStart(t *testing.T) {
	o := quickOptions(generate(t, lp.Sphere, smallCube, 500))
	o.Epochs, o.Rate = 20, 0.02
	start := mustTrain(t, o)
	o.From, o.Epochs, o.Rate = start, 1, 3
	m, warnings := warningsOf(t, o)
	record := m.Info().Training
	if record.BestEpoch != 0 || record.Best().ValidationLoss != start.Info().Training.Best().ValidationLoss || !strings.Contains(warnings, "epoch 0") {
		t.Errorf("it kept %+v of %+v, with the warnings %q", record.Best(), record.Curve, warnings)
	}
	if got, want := meanCosine(t, m), meanCosine(t, start); got != want || record.From != start.Digest() {
		t.Errorf("the mean cosine is %g, and %g at the start", got, want)
	}
}

func TestResumingRefusesAnotherStart(t *testing.T) {
	o := quickOptions(generate(t, lp.Sphere, smallCube, 200))
	first := mustTrain(t, o)
	o.Seed = 1
	second := mustTrain(t, o)
	o.From, o.Checkpoint, o.Resume = first, filepath.Join(t.TempDir(), "checkpoint"), true
	interrupt(t, o, 2)
	o.From = second
	_, err := Train(t.Context(), o)
	nntest.WantError(t, err, "starting model "+first.Digest())
}

// The file is from a run of commit 5413392 on the sample, with these options, that was interrupted.
func TestACheckpointOfFormat1Resumes(t *testing.T) {
	o := Options{Data: []string{"../../datasets/sample"}, Hidden: []int{4}, Epochs: 300, Threads: 1}
	want := mustTrain(t, o).Info().Training
	data, err := os.ReadFile("testdata/format1.checkpoint")
	o.Checkpoint, o.Resume = filepath.Join(t.TempDir(), "checkpoint"), true
	if err := errors.Join(err, os.WriteFile(o.Checkpoint, data, 0o666)); err != nil {
		t.Fatal(err)
	}
	steps := 0
	o.Progress = func(Progress) { steps++ }
	got := mustTrain(t, o).Info().Training
	if got.Steps != want.Steps || math.Abs(got.Best().ValidationLoss-want.Best().ValidationLoss) > 1e-4 || int64(steps) >= want.Steps+300 {
		t.Errorf("after %d reports it has %d steps and %+v, want %d and %+v", steps, got.Steps, got.Best(), want.Steps, want.Best())
	}
}

func TestUntrainedHasTheFirstWeights(t *testing.T) {
	o := quickOptions(generate(t, lp.Sphere, smallCube, 500))
	o.Seed, o.Epochs, o.Rate = 3, 1, 1e-12
	want := meanCosine(t, mustTrain(t, o))
	o.Epochs, o.Rate = 5, 0.02
	m := mustTrain(t, o)
	untrained, err := m.Untrained()
	if err != nil {
		t.Fatal(err)
	}
	if got := meanCosine(t, untrained); math.Abs(got-want) > 1e-5 || meanCosine(t, m) < got+0.3 {
		t.Errorf("the mean cosine is %g untrained, %g before the first step and %g trained", got, want, meanCosine(t, m))
	}
}
