package nn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// SampleExamples returns the first count points of the settings' walks that arch learns from, and
// that keep, unless it is nil, accepts.
func SampleExamples(arch Architecture, settings dataset.Settings, count int, keep func(*Example) bool) ([]Example, error) {
	settings.Problems = 1
	f, err := field.New(settings.Field)
	if err != nil {
		return nil, err
	}
	sampler, err := dataset.NewSampler(settings)
	if err != nil {
		return nil, err
	}
	var kept store
	var pairs dataset.Batch
	selects := arch.Selector(f)
	for problem := 0; kept.len() < count; problem++ {
		pairs.Reset()
		if err := sampler.Append(&pairs, problem); err != nil {
			return nil, err
		}
		for i := range pairs.Problem {
			var e Example
			pairs.Get(i, &e.Pair)
			if selects(&e) && (keep == nil || keep(&e)) {
				kept.add(&e)
			}
		}
	}
	return kept.examples(nil)[:count], nil
}

// speedData are the sphere problems on which a speed is taken: the first whose field an architecture reads.
var speedData = []struct {
	dim   int
	field field.Spec
}{{4, field.Spec{Kind: field.Cube, Dim: 4, Density: 5}}, {20, field.Spec{Kind: field.Facets}}}

// A Speed is how fast a device trains an architecture at its default sizes.
type Speed struct {
	Arch string `json:"arch"`
	// Data describes the images.
	Data             string  `json:"data"`
	Batch            int     `json:"batch"`
	SamplesPerSecond float64 `json:"samples_per_second"`
}

// MeasureSpeeds takes training steps of each architecture on a device, each for about the given time.
func MeasureSpeeds(ctx context.Context, device string, threads int, each time.Duration) ([]Speed, error) {
	var speeds []Speed
	for _, name := range Architectures() {
		for _, data := range speedData {
			if Reads(name, data.field) != nil {
				continue
			}
			settings := dataset.Settings{Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: data.dim, MaxDim: data.dim}, Field: data.field}
			speed, err := measureSpeed(ctx, &Options{Arch: name, Device: device, Threads: threads}, settings, each)
			if err != nil {
				return nil, err
			}
			speeds = append(speeds, speed)
			break
		}
	}
	return speeds, nil
}

func measureSpeed(ctx context.Context, o *Options, settings dataset.Settings, duration time.Duration) (_ Speed, err error) {
	const batchCount, rate = 8, 1e-4
	arch, l, err := Design(&Info{Arch: o.Arch, Field: settings.Field})
	if err != nil {
		return Speed{}, err
	}
	h := arch.Defaults()
	examples, err := SampleExamples(arch, settings, batchCount*h.Batch, nil)
	if err != nil {
		return Speed{}, err
	}
	e, err := NewEngine(arch, l, h, LimitsOf(examples), o)
	if err != nil {
		return Speed{}, err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	w, batches := l.Random(newRandom(0, weightStream, 0, 0)), arch.Batches(examples, h.Batch, nil)
	arch.Initialise(w, examples)
	if err := e.SetWeights(w); err != nil {
		return Speed{}, err
	}
	// The first step is not timed: on a card it also loads cuBLAS's kernels.
	_, err = e.Step(batches[0], 1, rate)
	start, steps := time.Now(), 0
	for err == nil && (steps == 0 || time.Since(start) < duration) {
		steps++
		_, err = e.Step(batches[steps%batchCount], int64(steps+1), rate)
		err = cmp.Or(err, ctx.Err())
	}
	data := fmt.Sprintf("%s, n=%d", settings.Field.Kind, settings.Generator.MinDim)
	return Speed{o.Arch, data, h.Batch, float64(steps*h.Batch) / time.Since(start).Seconds()}, err
}
