package net

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

var smallCube = field.Spec{Kind: field.Cube, Dim: 3, Density: 3}

// generate writes a dataset of many small shards, and returns its folder.
func generate(t *testing.T, family lp.Family, spec field.Spec, problems int) string {
	t.Helper()
	return write(t, dataset.Settings{
		Generator: lp.Generator{Families: []lp.Family{family}, MinDim: spec.Dim, MaxDim: spec.Dim},
		Field:     spec, Problems: problems, ShardProblems: 100,
	})
}

func quickOptions(data ...string) Options {
	return Options{Data: data, Hidden: []int{24, 24}, Epochs: 3, Batch: 64, Threads: 1}
}

func mustTrain(t *testing.T, o Options) *Model {
	t.Helper()
	m, err := Train(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func fileOf(t *testing.T, m *Model) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.safetensors")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestTrainedModelsFollowTheExactDirection(t *testing.T) {
	data := generate(t, lp.Sphere, smallCube, 2000)
	for _, arch := range []string{"mlp", "cnn"} {
		o := quickOptions(data)
		o.Arch, o.Epochs, o.Rate = arch, 10, 0.02
		m := mustTrain(t, o)
		got, recorded := meanCosine(t, m), m.Info().Training.Best().ValidationCosine
		if got < 0.9 || math.Abs(got-recorded) > 0.04 {
			t.Errorf("%s: the mean cosine is %.3f on new problems and %.3f in validation", arch, got, recorded)
		}
	}
}

func TestTheBestEpochIsKept(t *testing.T) {
	// So few pairs are soon learned by heart, and then validation gets worse.
	o := quickOptions(generate(t, lp.Sphere, smallCube, 45))
	o.Epochs, o.Rate, o.NoAugment, o.Hidden = 200, 0.03, true, []int{64, 64}
	m := mustTrain(t, o)
	record := m.Info().Training
	last := record.Curve[len(record.Curve)-1]
	if !(record.Best().ValidationLoss < 0.99*last.ValidationLoss) {
		t.Fatalf("the best epoch, %v, is no better than the last, %v", record.Best(), last)
	}
	o.From, o.Epochs, o.Rate = m, 1, 1e-12
	again := mustTrain(t, o).Info()
	if got, want := again.Training.Best().ValidationLoss, record.Best().ValidationLoss; math.Abs(got-want) > 1e-6 {
		t.Errorf("the kept weights have the validation loss %g, want %g", got, want)
	}
	if len(again.Earlier) != 1 || again.Earlier[0].Epochs != 200 {
		t.Errorf("the continued model remembers %d trainings", len(again.Earlier))
	}
}

// interrupt trains until the given number of progress reports, and returns nil if it was not done by then.
func interrupt(t *testing.T, o Options, reports int) *Model {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(p Progress) {
		if p.Epoch > 0 {
			reports--
			if reports == 0 {
				cancel()
			}
		}
	}
	m, err := Train(ctx, o)
	if err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return m
}

func TestResumingChangesNothing(t *testing.T) {
	data := []string{generate(t, lp.Sphere, smallCube, 500), generate(t, lp.Fragen, smallCube, 200)}
	for name, change := range map[string]func(*Options){
		"in memory":   func(*Options) {},
		"two threads": func(o *Options) { o.Threads = 2 },
		"streamed":    func(o *Options) { o.BufferBytes = 100_000 },
		"fresh cnn":   func(o *Options) { o.BufferBytes, o.Fresh, o.Arch = 100_000, true, "cnn" },
	} {
		t.Run(name, func(t *testing.T) {
			o := quickOptions(data...)
			change(&o)
			want := fileOf(t, mustTrain(t, o))
			o.Checkpoint, o.Resume = filepath.Join(t.TempDir(), "checkpoint"), true
			var m *Model
			runs := 0
			for ; m == nil && runs < 100; runs++ {
				m = interrupt(t, o, 1+runs)
			}
			if runs < 10 || m == nil || !bytes.Equal(fileOf(t, m), want) {
				t.Errorf("after %d runs the model is not that of one run", runs)
			}
		})
	}
}

func TestResumingRefusesAnotherRunsCheckpoint(t *testing.T) {
	o := quickOptions(generate(t, lp.Sphere, smallCube, 200))
	o.Checkpoint, o.Resume = filepath.Join(t.TempDir(), "checkpoint"), true
	interrupt(t, o, 2)
	for want, change := range map[string]func(*Options){
		"seed 0, and this one has 1": func(o *Options) { o.Seed = 1 },
		"had data":                   func(o *Options) { o.Data = []string{generate(t, lp.Sphere, smallCube, 201)} },
	} {
		other := o
		change(&other)
		_, err := Train(t.Context(), other)
		nntest.WantError(t, err, want)
	}
	_, err := Load(o.Checkpoint)
	nntest.WantError(t, err, "a checkpoint, not a model")
	if err := os.Truncate(o.Checkpoint, 5000); err != nil {
		t.Fatal(err)
	}
	if _, err := Train(t.Context(), o); !errors.Is(err, ErrDamaged) {
		t.Errorf("a cut-off checkpoint gives %v", err)
	}
}

func TestADamagedShardStopsTraining(t *testing.T) {
	for _, during := range []bool{false, true} {
		dir := generate(t, lp.Sphere, smallCube, 400)
		shards, _ := filepath.Glob(filepath.Join(dir, "*.arrow"))
		damage := func() {
			data, err := os.ReadFile(shards[2])
			if err != nil {
				t.Fatal(err)
			}
			data[len(data)/2] ^= 1
			if err := os.WriteFile(shards[2], data, 0o644); err != nil {
				t.Fatal(err)
			}
			during = false
		}
		o := quickOptions(dir)
		o.BufferBytes = 50_000
		o.Progress = func(p Progress) {
			if during && p.Epoch == 2 {
				damage()
			}
		}
		if !during {
			damage()
		}
		_, err := Train(t.Context(), o)
		if !errors.Is(err, dataset.ErrDamaged) {
			t.Errorf("the error is %v", err)
		}
		nntest.WantError(t, err, filepath.Base(shards[2]))
	}
}

func TestTrainRefuses(t *testing.T) {
	data, star := generate(t, lp.Sphere, smallCube, 100), generate(t, lp.Sphere, field.Spec{Kind: field.Star, Dim: 3, Density: 3}, 100)
	model := mustTrain(t, quickOptions(data))
	for want, change := range map[string]func(*Options){
		"no dataset":             func(o *Options) { o.Data = nil },
		"one network reads one":  func(o *Options) { o.Data = append(o.Data, star) },
		"too little data":        func(o *Options) { o.Data = []string{generate(t, lp.Sphere, smallCube, 1)} },
		"unknown architecture":   func(o *Options) { o.Arch = "rnn" },
		"a star has none":        func(o *Options) { o.Arch, o.Data = "cnn", []string{star} },
		"mlp has no channels":    func(o *Options) { o.Channels = []int{4} },
		"mlp has no rounds":      func(o *Options) { o.Rounds = 4 },
		"mlp has no layers":      func(o *Options) { o.Layers = 4 },
		"width 0":                func(o *Options) { o.Hidden = []int{0} },
		"weights, and the limit": func(o *Options) { o.Hidden = []int{1 << 14, 1 << 14} },
		"use a smaller batch":    func(o *Options) { o.Arch, o.Channels, o.Batch = "cnn", []int{1 << 14}, 1<<16 },
		"positive and finite":    func(o *Options) { o.Rate = math.NaN() },
		"unknown device":         func(o *Options) { o.Device = "tpu" },
		"reads the field cube":   func(o *Options) { o.From, o.Data = model, []string{star} },
		"cannot become cnn":      func(o *Options) { o.From, o.Arch = model, "cnn" },
		"cannot change":          func(o *Options) { o.From, o.Hidden = model, []int{5} },
		fmt.Sprint(ErrDiverged):  func(o *Options) { o.Rate = 1e15 },
	} {
		o := quickOptions(data)
		change(&o)
		_, err := Train(t.Context(), o)
		nntest.WantError(t, err, want)
	}
}

func TestOnlySymmetricFamiliesAreAugmented(t *testing.T) {
	for family, want := range map[lp.Family]bool{lp.Sphere: true, lp.Fragen: false} {
		if got := mustTrain(t, quickOptions(generate(t, family, smallCube, 50))).Info().Training.Augmented; got != want {
			t.Errorf("%s: augmented is %v", family, got)
		}
	}
}
