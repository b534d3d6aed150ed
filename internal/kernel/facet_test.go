package kernel

import (
	"math"
	"testing"

	"github.com/surfmove/surfmove/internal/vec"
)

// The gates have no say in a step that meets no bound, so their limit alone would let its gradient through.
func TestARoundHandsBackABoundedGradient(t *testing.T) {
	var packer ConePacker
	packer.Reset(1)
	packer.Add([]float64{1, 0, 0, 0, 1, 0}, []float64{0.6, 0.48, 0.64}, ConeLabel{})
	cones, cpu := packer.Cones(), NewCPU(Portable)
	state, next, dnext := cpu.Alloc(StateFloats(1, 2)), cpu.Alloc(StateFloats(1, 2)), cpu.Alloc(StateFloats(1, 2))
	proposal, dproposal, gates := cpu.Alloc(ProposalFloats(1, 2)), cpu.Alloc(ProposalFloats(1, 2)), cpu.Alloc(2*FacetGates)
	cpu.FacetPropose(&cones, proposal, cpu.Alloc(2*FacetFeatures), state)
	cpu.FacetCommit(&cones, next, proposal, gates)
	doubles(dnext)[0] = 1e100
	cpu.FacetCommitBack(&cones, dproposal, cpu.Alloc(2*FacetGates), dnext, next, proposal, gates, 0, 0.5)
	c := cones.at(0)
	d := c.proposal(dproposal)
	if got := math.Hypot(vec.Norm(d.lambda), vec.Norm(d.search)); !(math.Abs(got/(0.5*carryLimit)-1) < 1e-9) {
		t.Errorf("the gradient has the length %g, want %g", got, 0.5*carryLimit)
	}
}
