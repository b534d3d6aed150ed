package facet

import (
	_ "embed"

	"github.com/surfmove/surfmove/internal/nn/arch/internal/cones"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

//go:generate sh ../../kernel/cuda/ptx.sh cuda/kernels.cu

//go:embed kernels.ptx
var ptx string

var kernels = cuda.Module{PTX: ptx, Check: checkKernels}

// cardOps launch the kernels in the folder cuda, a team of threads for each cone. They cut each
// buffer to the length that a kernel touches, so that a short one panics as on the CPU.
type cardOps struct{ *cuda.Device }

func stateArg(c *cones.Batch, b kernel.Buffer) cuda.Argument {
	return cuda.Pointer(b.Head(stateFloats(c.Count, c.Rows)))
}

func proposalArg(c *cones.Batch, b kernel.Buffer) cuda.Argument {
	return cuda.Pointer(b.Head(proposalFloats(c.Count, c.Rows)))
}

func featuresArg(c *cones.Batch, b kernel.Buffer) cuda.Argument {
	return cuda.Pointer(b.Head(c.Rows * featureCount))
}

func gatesArg(c *cones.Batch, b kernel.Buffer) cuda.Argument {
	return cuda.Pointer(b.Head(c.Rows * gateCount))
}

func (d cardOps) propose(c *cones.Batch, proposal, features, state kernel.Buffer) {
	d.Launch("facet_propose", c.Count, cuda.Pointer(c.Data), proposalArg(c, proposal), featuresArg(c, features), stateArg(c, state))
}

func (d cardOps) proposeBack(c *cones.Batch, dstate, dproposal, dfeatures, proposal, state kernel.Buffer) {
	d.Launch("facet_propose_back", c.Count, cuda.Pointer(c.Data), stateArg(c, dstate), proposalArg(c, dproposal),
		featuresArg(c, dfeatures), proposalArg(c, proposal), stateArg(c, state))
}

func (d cardOps) commit(c *cones.Batch, next, proposal, gates kernel.Buffer) {
	d.Launch("facet_commit", c.Count, cuda.Pointer(c.Data), stateArg(c, next), proposalArg(c, proposal), gatesArg(c, gates))
}

func (d cardOps) loss(c *cones.Batch, totals, next, gates kernel.Buffer, s lossWeights) {
	d.Launch("facet_loss", c.Count, cuda.Pointer(c.Data), cuda.Pointer(totals.Head(2*c.Count)), stateArg(c, next), gatesArg(c, gates),
		cuda.Float(s.Loss), cuda.Float(s.Cosine))
}

func (d cardOps) commitBack(c *cones.Batch, dproposal, dgates, dnext, next, proposal, gates kernel.Buffer, lossWeight, limit float32) {
	d.Launch("facet_commit_back", c.Count, cuda.Pointer(c.Data), proposalArg(c, dproposal), gatesArg(c, dgates), stateArg(c, dnext),
		stateArg(c, next), proposalArg(c, proposal), gatesArg(c, gates), cuda.Float(lossWeight), cuda.Float(limit))
}

// checkKernels runs a few rounds forward and back.
func checkKernels(t *cuda.Trial) {
	const rounds = 3
	c, ops := cones.TrialBatch(t), opsOn(t.Device)
	newState := func() kernel.Buffer { return t.Alloc(stateFloats(c.Count, c.Rows)) }
	newProposal := func() kernel.Buffer { return t.Alloc(proposalFloats(c.Count, c.Rows)) }
	features, totals := t.Alloc(c.Rows*featureCount), t.Alloc(2*c.Count)
	states := []kernel.Buffer{newState()}
	var proposals, gates [rounds]kernel.Buffer
	for r := range rounds {
		states, proposals[r], gates[r] = append(states, newState()), newProposal(), t.Random(c.Rows*gateCount, 0.9)
		ops.propose(c, proposals[r], features, states[r])
		t.Keep("propose", features)
		ops.commit(c, states[r+1], proposals[r], gates[r])
		t.KeepDoubles("commit", states[r+1])
		ops.loss(c, totals, states[r+1], gates[r], lossWeights{Loss: 0.5, Cosine: 2})
		t.Keep("loss", totals)
	}
	dnext, dproposal, dgates := newState(), newProposal(), t.Alloc(gates[0].Len())
	for r := rounds - 1; r >= 0; r-- {
		ops.commitBack(c, dproposal, dgates, dnext, states[r+1], proposals[r], gates[r], float32(r), []float32{1e6, 0.1, 1e6}[r])
		t.Keep("commitBack", dgates)
		// Features of a row at its bound are huge, and in a network their gradients are as tiny.
		dfeatures := t.Alloc(features.Len())
		ops.propose(c, proposals[r], features, states[r])
		t.Squash(features, dfeatures, features)
		t.Mul(dfeatures, dfeatures, t.Random(features.Len(), 1))
		dstate := newState()
		ops.proposeBack(c, dstate, dproposal, dfeatures, proposals[r], states[r])
		t.KeepDoubles("proposeBack", dstate)
		dnext = dstate
	}
}
