package facet

import (
	"math"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// The gates have no weight in a step that meets no bound, so their limit alone would let its gradient through.
func TestARoundHandsBackABoundedGradient(t *testing.T) {
	var packer cones.Packer
	packer.Reset(1)
	packer.Add([]float64{1, 0, 0, 0, 1, 0}, []float64{0.6, 0.48, 0.64}, cones.Label{})
	batch, cpu, ops := packer.Batch(), kernel.NewCPU(kernel.Portable), cpuOps{}
	state, next, dnext := cpu.Alloc(stateFloats(1, 2)), cpu.Alloc(stateFloats(1, 2)), cpu.Alloc(stateFloats(1, 2))
	proposal, dproposal, gates := cpu.Alloc(proposalFloats(1, 2)), cpu.Alloc(proposalFloats(1, 2)), cpu.Alloc(2*gateCount)
	ops.propose(&batch, proposal, cpu.Alloc(2*featureCount), state)
	ops.commit(&batch, next, proposal, gates)
	dnext.Doubles()[0] = 1e100
	ops.commitBack(&batch, dproposal, cpu.Alloc(2*gateCount), dnext, next, proposal, gates, 0, 0.5)
	c := cone{batch.At(0)}
	d := c.proposal(dproposal)
	if got := math.Hypot(vec.Norm(d.lambda), vec.Norm(d.search)); !(math.Abs(got/(0.5*carryLimit)-1) < 1e-9) {
		t.Errorf("the gradient has the length %g, want %g", got, 0.5*carryLimit)
	}
}
