package graph

import (
	"fmt"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Policy gives the network to a policy that shows it an image's normals, and nothing else of the problem.
func (n *network) Policy(w nn.Weights, view nn.View) (surface.Policy, error) {
	policy, err := surface.NewImagePolicy(view.Field, view.Looks, n.Ranker(w))
	if err != nil {
		return nil, err
	}
	return rollout.LocalAt(view.Field, policy), nil
}

func (n *network) Ranker(w nn.Weights) surface.Ranker {
	return control.Pooled(func() surface.Ranker { return n.newInference(w) })
}

// An inference runs the network on one cone at a time.
type inference struct {
	*network
	weights []layerWeights
	cpu     *kernel.CPU
	packer  cones.Packer
	e       []float64

	pass        *pass
	activations *activations
	state, next kernel.Buffer
}

func (n *network) newInference(w nn.Weights) *inference {
	r := &inference{network: n, cpu: nn.InferenceCPU()}
	for t := range n.layers {
		r.weights = append(r.weights, n.weightsOf(w, t))
	}
	return r
}

func (r *inference) Rank(scores, normals []float64) error {
	k := len(scores)
	switch {
	case k == 0:
		return nil
	case k > cones.MaxRows:
		return fmt.Errorf("%d rows show at one point, and a graph model takes at most %d", k, cones.MaxRows)
	case r.pass == nil || k > r.pass.maxRows:
		r.pass = r.newPass(r.cpu, 1, min(2*k, cones.MaxRows))
		r.activations, r.state, r.next = r.pass.newActivations(), r.cpu.Alloc(r.pass.stateSize), r.cpu.Alloc(r.pass.stateSize)
	}
	r.e = control.LastAxis(r.e, len(normals)/k)
	r.packer.Reset(1)
	r.packer.Add(normals, r.e, cones.Label{})
	r.pass.begin(r.packer.Batch())
	clear(r.state.Floats())
	for t := range r.weights {
		r.pass.forward(r.next, r.state, &r.weights[t], r.activations, t == 0)
		r.state, r.next = r.next, r.state
	}
	for i := range scores {
		scores[i] = float64(r.activations.outputs.Floats()[i*outputCount+outputScore])
	}
	return nil
}
