package main

import (
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A torchRequest names a network. For one that ranks rows it has a case on which the peer must give our scores.
type torchRequest struct {
	Arch, Model string
	Compile     bool
	Rounds      int
	Rows, E     []float64
	attentionCase
}

func (r *run) facetCase() (request torchRequest, scores []float64) {
	request = torchRequest{Arch: "facet", Model: filepath.Join(r.dir, "facet.safetensors"), Rounds: 4}
	model, err := net.BuiltinFacet()
	if err == nil {
		model, err = model.WithRounds(request.Rounds)
	}
	r.check(err)
	if r.err != nil {
		return request, nil
	}
	return r.lastPoint(model, request)
}

func (r *run) graphCase() (request torchRequest, scores []float64) {
	request = torchRequest{Arch: "graph", Model: filepath.Join(r.dir, "graph.safetensors")}
	model, err := net.BuiltinGraph()
	r.check(err)
	if r.err != nil {
		return request, nil
	}
	request, _ = r.lastPoint(model, request)
	scores = make([]float64, len(request.Rows)/len(request.E))
	ranker, _ := model.Ranker()
	r.check(ranker.Rank(scores, request.Rows))
	return request, scores
}

// lastPoint saves the model, and fills in the active rows at the end of one of its walks, in the frame.
func (r *run) lastPoint(model *net.Model, request torchRequest) (_ torchRequest, scores []float64) {
	const n = 32
	r.check(model.Save(request.Model))
	in := r.instances(n, 1)[0]
	request.E = append(make([]float64, n-1), 1)
	walker := surface.Walker{Policy: model, Visit: func(at *surface.Point, advice *surface.Advice) error {
		request.Rows, scores = make([]float64, n*len(at.Active)), slices.Clone(advice.Scores)
		for a, i := range at.Active {
			at.Frame.To(request.Rows[a*n:][:n], in.Row(i))
		}
		return nil
	}}
	_, err := walker.Walk(r.ctx, &in.Polytope, in.Start)
	r.check(err)
	return request, scores
}
