package cuda

import "github.com/surfmove/surfmove/internal/kernel"

// The methods here implement kernel.Device. Each cuts its buffers to the length that the kernel
// touches, so that a short one panics as on the CPU and never reaches the card.

// elementwise launches a kernel whose parameters are some buffers and the length of the first.
func (d *Device) elementwise(name string, buffers ...kernel.Buffer) {
	n, args := buffers[0].Len(), make([]argument, 0, maxArguments)
	for _, b := range buffers {
		args = append(args, span(b.Head(n)))
	}
	d.each(name, n, append(args, whole(n))...)
}

// Add implements kernel.Device.
func (d *Device) Add(dst, a, b kernel.Buffer) { d.elementwise("add_values", dst, a, b) }

// Mul implements kernel.Device.
func (d *Device) Mul(dst, a, b kernel.Buffer) { d.elementwise("multiply_values", dst, a, b) }

// SiLU implements kernel.Device.
func (d *Device) SiLU(y, slope, x kernel.Buffer) { d.elementwise("silu", y, slope, x) }

// Squash implements kernel.Device.
func (d *Device) Squash(y, slope, x kernel.Buffer) { d.elementwise("squash", y, slope, x) }

// Blend implements kernel.Device.
func (d *Device) Blend(next, old, gate, candidate kernel.Buffer) {
	d.elementwise("blend", next, old, gate, candidate)
}

// BlendBack implements kernel.Device.
func (d *Device) BlendBack(dold, dnext, old, gate, candidate kernel.Buffer) {
	d.elementwise("blend_back", dold, dnext, old, gate, candidate)
}

// ColumnSums implements kernel.Device.
func (d *Device) ColumnSums(sums, x kernel.Buffer, rows int, add bool) {
	adds := 0
	if add {
		adds = 1
	}
	d.launch("column_sums", sums.Len(), team, span(sums), span(x.Head(rows*sums.Len())), whole(rows), whole(adds))
}

// Standardise implements kernel.Device.
func (d *Device) Standardise(y, x, mean, scale kernel.Buffer) {
	n, columns := y.Len(), mean.Len()
	d.each("standardise", n, span(y), span(x.Head(n)), span(mean), span(scale.Head(columns)), whole(n), whole(columns))
}

// Gather implements kernel.Device.
func (d *Device) Gather(dst, x, table kernel.Buffer, samples, places, channels int) {
	n := samples * table.Len() * channels
	d.each("gather", n, span(dst.Head(n)), span(x.Head(samples*places*channels)), span(table),
		whole(n), whole(table.Len()), whole(places), whole(channels))
}

// GatherSum implements kernel.Device.
func (d *Device) GatherSum(dst, x, table kernel.Buffer, samples, sources, places, channels int) {
	n := samples * places * channels
	d.each("gather_sum", n, span(dst.Head(n)), span(x.Head(samples*sources*channels)), span(table),
		whole(n), whole(table.Len()/places), whole(sources), whole(places), whole(channels))
}

// DirectionLoss implements kernel.Device.
func (d *Device) DirectionLoss(sums, grad, y, target kernel.Buffer, rows, dim int, weight float32) {
	n, teams := rows*dim, teamsFor(rows)
	d.launch("direction_loss", teams, team, span(d.partial), span(grad.Head(n)), span(y.Head(n)), span(target.Head(n)),
		whole(rows), whole(dim), real32(weight))
	d.ColumnSums(sums.Head(2), d.partial, teams, false)
}

// SumSquares implements kernel.Device.
func (d *Device) SumSquares(sum, x kernel.Buffer) {
	teams := teamsFor(x.Len())
	d.launch("sum_squares", teams, team, span(d.partial), span(x), whole(x.Len()))
	d.ColumnSums(sum.Head(1), d.partial, teams, false)
}

// AdamW implements kernel.Device.
func (d *Device) AdamW(w, m, v, g, squares kernel.Buffer, s kernel.AdamStep) {
	n := w.Len()
	d.each("adamw", n, span(w), span(m.Head(n)), span(v.Head(n)), span(g.Head(n)), span(squares), whole(n), whole(squares.Len()),
		real32(s.Rate), real32(s.Beta1), real32(s.Beta2), real32(s.Epsilon), real32(s.Keep), real32(s.Clip))
}

// A coneBatch cuts the buffers of the facet kernels.
type coneBatch struct{ *kernel.Cones }

func (c coneBatch) state(b kernel.Buffer) argument {
	return span(b.Head(kernel.StateFloats(c.Count, c.Rows)))
}

func (c coneBatch) proposal(b kernel.Buffer) argument {
	return span(b.Head(kernel.ProposalFloats(c.Count, c.Rows)))
}

func (c coneBatch) features(b kernel.Buffer) argument {
	return span(b.Head(c.Rows * kernel.FacetFeatures))
}

func (c coneBatch) gates(b kernel.Buffer) argument { return span(b.Head(c.Rows * kernel.FacetGates)) }

// FacetPropose implements kernel.Device.
func (d *Device) FacetPropose(cones *kernel.Cones, proposal, features, state kernel.Buffer) {
	c := coneBatch{cones}
	d.launch("facet_propose", c.Count, team, span(c.Data), c.proposal(proposal), c.features(features), c.state(state))
}

// FacetProposeBack implements kernel.Device.
func (d *Device) FacetProposeBack(cones *kernel.Cones, dstate, dproposal, dfeatures, proposal, state kernel.Buffer) {
	c := coneBatch{cones}
	d.launch("facet_propose_back", c.Count, team, span(c.Data), c.state(dstate), c.proposal(dproposal), c.features(dfeatures),
		c.proposal(proposal), c.state(state))
}

// FacetCommit implements kernel.Device.
func (d *Device) FacetCommit(cones *kernel.Cones, next, proposal, gates kernel.Buffer) {
	c := coneBatch{cones}
	d.launch("facet_commit", c.Count, team, span(c.Data), c.state(next), c.proposal(proposal), c.gates(gates))
}

// FacetLoss implements kernel.Device.
func (d *Device) FacetLoss(cones *kernel.Cones, tally, next, gates kernel.Buffer, s kernel.FacetShares) {
	c := coneBatch{cones}
	d.launch("facet_loss", c.Count, team, span(c.Data), span(tally.Head(2*c.Count)), c.state(next), c.gates(gates), real32(s.Loss), real32(s.Cosine))
}

// FacetCommitBack implements kernel.Device.
func (d *Device) FacetCommitBack(cones *kernel.Cones, dproposal, dgates, dnext, next, proposal, gates kernel.Buffer, share, limit float32) {
	c := coneBatch{cones}
	d.launch("facet_commit_back", c.Count, team, span(c.Data), c.proposal(dproposal), c.gates(dgates), c.state(dnext), c.state(next),
		c.proposal(proposal), c.gates(gates), real32(share), real32(limit))
}
