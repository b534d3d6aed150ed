package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/attention"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

var thinStar = field.Spec{Kind: field.Star, Dim: 10, Density: 57, Floor: true}

// attentionStep sets a step on a plain image beside one on the mosaic of the same density.
func (r *run) attentionStep() {
	step := func(model string, kind field.Kind) func() float64 {
		return func() float64 {
			return r.evaluate(r.currentProgram(), "--model="+model, "--field="+string(kind), "--floor", fmt.Sprint("--density=", thinStar.Density),
				"--family=sphere", fmt.Sprint("--dim=", thinStar.Dim), "--problems=300", "--all-decodings=false").Policies["network"].MicrosPerStep / 1e6
		}
	}
	best := r.race(step("builtin:attention", thinStar.Kind), step("builtin:graph", field.Mosaic))
	r.addTarget(fmt.Sprintf("A step of `builtin:attention` with its reader, `star` η=%d with floor, n=%d", thinStar.Density, thinStar.Dim), duration(best[0]),
		"`builtin:graph` on the `mosaic` of that density", duration(best[1]), times(best[1]/best[0]), times(1), verdict(best[0] <= best[1]))
}

// An attentionCase holds the images of a walk, on which the peer must give our directions, and a
// training batch, on which it must give our loss.
type attentionCase struct {
	Walk, Batch []attention.Input
	Labels      []label
}

type label struct{ Direction, Rows, Multipliers []float32 }

// prepared is an architecture that keeps its first batch, so that a step makes no tokens.
type prepared struct{ nn.Architecture }

func (p prepared) Build(g *nn.Graph, limits nn.Limits) nn.Learner {
	learner, loaded := p.Architecture.Build(g, limits), false
	return nn.Learner{Loss: learner.Loss, Load: func(part, batch []nn.Example, _ *rand.Rand) {
		if !loaded {
			learner.Load(part, batch, nil)
			loaded = true
		}
	}}
}

// trainAttention gives both sides the same random weights, and the tokens of the same batch.
func (r *run) trainAttention(variants *table) error {
	info := nn.Info{Arch: "attention", Field: thinStar}
	arch, layout, err := nn.Design(&info)
	if err != nil {
		return err
	}
	rng, h := rand.New(rand.NewPCG(1, 2)), arch.Defaults()
	weights := layout.Random(rng)
	model, err := nn.NewModel(info, arch, weights)
	if err != nil {
		return err
	}
	// The trainer's own draw thins these to mostly vertices.
	examples, err := nn.SampleExamples(arch, dataset.Settings{Generator: evaluation.Spheres(thinStar.Dim), Field: thinStar, Columns: []dataset.Column{dataset.Rows}}, 64*h.Batch, nil)
	if err != nil {
		return err
	}
	batch := slices.Concat(arch.Batches(examples, h.Batch, rng)...)[:h.Batch]
	request := torchRequest{Arch: info.Arch, Model: filepath.Join(r.dir, "attention.safetensors")}
	r.check(model.Save(request.Model))
	want, tokens, longest := r.walkForPeer(model, batch[0].Field, &request.attentionCase), 0, 0
	for _, e := range batch {
		input := attention.InputOf(e.Field, e.Image)
		request.Batch, request.Labels = append(request.Batch, input), append(request.Labels, label{e.Direction, e.Rows, e.Multipliers})
		count := len(input.Tokens) / (thinStar.Dim + 1)
		tokens, longest = tokens+count, max(longest, count)
	}

	engine, err := nn.NewEngine(prepared{arch}, layout, h, nn.LimitsOf(batch), &nn.Options{Threads: 1})
	if err != nil {
		return err
	}
	defer func() { r.check(engine.Close()) }()
	r.check(engine.SetWeights(weights))
	totals, err := engine.Measure(batch)
	if err != nil {
		return err
	}
	var steps int64
	quarter := repeated(250*time.Millisecond, len(batch), func() {
		steps++
		_, err := engine.Step(batch, steps, 1e-5)
		r.check(err)
	})
	work := fmt.Sprintf("`train` `attention` with %d layers of width %d, batch %d, on prepared tokens (%d an image, which PyTorch pads to %d)",
		info.Layers, info.Hidden[0], len(batch), tokens/len(batch), longest)
	ours := func() float64 { return min(quarter(), quarter(), quarter(), quarter()) }
	r.raceTorch(work, 3, ours, request, append(want, totals.Loss/float64(len(batch))), variants)
	return nil
}

// walkForPeer fills in the images of one of the model's walks, and returns its unit directions, in the frame.
func (r *run) walkForPeer(model *nn.Model, f *field.Field, c *attentionCase) (directions []float64) {
	walker := surface.Walker{Policy: model, Visit: func(at *surface.Point, advice *surface.Advice) error {
		image, err := f.AppendImage(nil, &at.View)
		if err != nil {
			return err
		}
		d := make([]float64, len(advice.Direction))
		at.Frame.To(d, advice.Direction)
		vec.Normalize(d)
		c.Walk, directions = append(c.Walk, attention.InputOf(f, image)), append(directions, d...)
		return nil
	}}
	in := r.instances(thinStar.Dim, 1)[0]
	_, err := walker.Walk(r.ctx, &in.Polytope, in.Start)
	r.check(err)
	return directions
}
