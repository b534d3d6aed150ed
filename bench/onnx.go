package main

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// An onnxRequest is what peers/inference.py reads.
type onnxRequest struct {
	Model, Output string
	Samples       []tensor
}

type tensor struct {
	Shape  []int
	Values []float32
}

// images returns what the field shows at each point.
func (r *run) images(spec field.Spec, points []*surface.Point) (images [][]float32) {
	f, err := field.New(spec)
	r.check(err)
	for _, at := range points {
		if r.err != nil {
			return nil
		}
		image, err := f.AppendImage(nil, &at.View)
		r.check(err)
		images = append(images, image)
	}
	return images
}

// onnx gives both sides the images of exact walks, one at a time.
func (r *run) onnx() {
	for _, arch := range imageArchitectures {
		model := r.quickModel(arch)
		if r.err != nil {
			return
		}
		r.onnxImages(arch, model)
	}
	r.onnxGraph(10, 10)
	r.onnxGraph(50, 1)
}

func (r *run) onnxImages(arch string, model *net.Model) {
	n, request := model.Field().Dim, onnxRequest{Output: "direction"}
	for _, image := range r.images(model.Field(), r.points(n, 40)) {
		request.Samples = append(request.Samples, tensor{[]int{1, len(image)}, image})
	}
	network, directions := model.Batched().(*rollout.Policy).Network(), make([]float64, n*len(request.Samples))
	f, err := field.New(model.Field())
	r.check(err)
	questions := []*rollout.Question{{Dim: n, Field: f}}
	r.raceRuntime("`"+arch+"`, n=4, `cube` η=5", model, request, directions, func() {
		for i, sample := range request.Samples {
			questions[0].Image, questions[0].Answer = sample.Values, directions[n*i:][:n]
			_, err := network(questions)
			r.check(err)
		}
	})
}

func (r *run) onnxGraph(n, walks int) {
	model, err := net.BuiltinGraph()
	r.check(err)
	if r.err != nil {
		return
	}
	request, rows := onnxRequest{Output: "scores"}, 0
	var normals [][]float64
	for _, image := range r.images(field.Spec{Kind: field.Facets}, r.points(n, walks)) {
		request.Samples = append(request.Samples, tensor{[]int{1, len(image) / n, n}, image})
		wide := make([]float64, len(image))
		for i, x := range image {
			wide[i] = float64(x)
		}
		normals, rows = append(normals, wide), rows+len(image)/n
	}
	ranker, _ := model.Ranker()
	scores := make([]float64, rows)
	work := fmt.Sprintf("`builtin:graph`, n=%d, %.0f rows on average", n, float64(rows)/float64(len(normals)))
	r.raceRuntime(work, model, request, scores, func() {
		rest := scores
		for _, a := range normals {
			r.check(ranker.Rank(rest[:len(a)/n], a))
			rest = rest[len(a)/n:]
		}
	})
}

// raceRuntime exports the model. pass is our side: it puts each sample through, and fills outputs.
func (r *run) raceRuntime(work string, model *net.Model, request onnxRequest, outputs []float64, pass func()) {
	request.Model = filepath.Join(r.dir, "model.onnx")
	r.check(atomicfile.Write(request.Model, model.WriteONNX))
	p := startPeer(r, "inference", request)
	defer p.close()
	ours, theirs := r.raceWays(repeated(300*time.Millisecond, len(request.Samples), pass), p, outputs, 1e-4)
	seconds, way := theirs.fastest(duration)
	r.target("One sample through "+work, "ONNX Runtime, "+way, ours, seconds, 1, duration)
}
