package cuda

import "github.com/surfmove/surfmove/internal/nn/kernel"

// The methods here implement kernel.Device. Each cuts its buffers to the length that the kernel
// touches, so that a short one panics as on the CPU and never reaches the card.

// elementwise launches a kernel whose parameters are some buffers and the length of the first.
func (d *Device) elementwise(name string, buffers ...kernel.Buffer) {
	n, args := buffers[0].Len(), make([]Argument, 0, maxArguments)
	for _, b := range buffers {
		args = append(args, Pointer(b.Head(n)))
	}
	d.each(name, n, append(args, Int(n))...)
}

// Add implements kernel.Device.
func (d *Device) Add(dst, a, b kernel.Buffer) { d.elementwise("add_values", dst, a, b) }

// Mul implements kernel.Device.
func (d *Device) Mul(dst, a, b kernel.Buffer) { d.elementwise("multiply_values", dst, a, b) }

// SiLU implements kernel.Device.
func (d *Device) SiLU(y, slope, x kernel.Buffer) { d.elementwise("silu", y, slope, x) }

// Squash implements kernel.Device.
func (d *Device) Squash(y, slope, x kernel.Buffer) { d.elementwise("squash", y, slope, x) }

// Asinh implements kernel.Device.
func (d *Device) Asinh(y, slope, x kernel.Buffer) { d.elementwise("inverse_sinh", y, slope, x) }

// Tanh implements kernel.Device.
func (d *Device) Tanh(y, slope, x kernel.Buffer) { d.elementwise("hyperbolic_tangent", y, slope, x) }

// RMSNorm implements kernel.Device.
func (d *Device) RMSNorm(y, factor, x kernel.Buffer, gain float32) {
	n, rows := y.Len(), factor.Len()
	d.each("rms_norm", rows, Pointer(y), Pointer(factor), Pointer(x.Head(n)), Int(rows), Int(n/max(rows, 1)), Float(gain))
}

// RMSNormBack implements kernel.Device.
func (d *Device) RMSNormBack(dx, dy, y, factor kernel.Buffer, gain float32) {
	n, rows := dx.Len(), factor.Len()
	d.each("rms_norm_back", rows, Pointer(dx), Pointer(dy.Head(n)), Pointer(y.Head(n)), Pointer(factor), Int(rows), Int(n/max(rows, 1)), Float(gain))
}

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
	d.launch("column_sums", sums.Len(), team, Pointer(sums), Pointer(x.Head(rows*sums.Len())), Int(rows), Bool(add))
}

// Standardise implements kernel.Device.
func (d *Device) Standardise(y, x, mean, scale kernel.Buffer) {
	n, columns := y.Len(), mean.Len()
	d.each("standardise", n, Pointer(y), Pointer(x.Head(n)), Pointer(mean), Pointer(scale.Head(columns)), Int(n), Int(columns))
}

// Gather implements kernel.Device.
func (d *Device) Gather(dst, x, table kernel.Buffer, samples, places, channels int) {
	n := samples * table.Len() * channels
	d.each("gather", n, Pointer(dst.Head(n)), Pointer(x.Head(samples*places*channels)), Pointer(table),
		Int(n), Int(table.Len()), Int(places), Int(channels))
}

// GatherSum implements kernel.Device.
func (d *Device) GatherSum(dst, x, table kernel.Buffer, samples, sources, places, channels int) {
	n := samples * places * channels
	d.each("gather_sum", n, Pointer(dst.Head(n)), Pointer(x.Head(samples*sources*channels)), Pointer(table),
		Int(n), Int(table.Len()/places), Int(sources), Int(places), Int(channels))
}

// DirectionLoss implements kernel.Device.
func (d *Device) DirectionLoss(sums, grad, y, target kernel.Buffer, rows, dim int, weight float32) {
	n, teams := rows*dim, teamsFor(rows)
	d.launch("direction_loss", teams, team, Pointer(d.partial), Pointer(grad.Head(n)), Pointer(y.Head(n)), Pointer(target.Head(n)),
		Int(rows), Int(dim), Float(weight))
	d.ColumnSums(sums.Head(2), d.partial, teams, false)
}

// RankingLoss implements kernel.Device.
func (d *Device) RankingLoss(totals, grad, y, labels kernel.Buffer, scale float32) {
	d.launch("ranking_loss", totals.Len()/2, team, Pointer(totals), Pointer(grad), Pointer(y), Pointer(labels), Float(scale))
}

// SumSquares implements kernel.Device.
func (d *Device) SumSquares(sum, x kernel.Buffer) {
	teams := teamsFor(x.Len())
	d.launch("sum_squares", teams, team, Pointer(d.partial), Pointer(x), Int(x.Len()))
	d.ColumnSums(sum.Head(1), d.partial, teams, false)
}

// AdamW implements kernel.Device.
func (d *Device) AdamW(w, m, v, g, squares kernel.Buffer, s kernel.AdamStep) {
	n := w.Len()
	d.each("adamw", n, Pointer(w), Pointer(m.Head(n)), Pointer(v.Head(n)), Pointer(g.Head(n)), Pointer(squares), Int(n), Int(squares.Len()),
		Float(s.Rate), Float(s.Beta1), Float(s.Beta2), Float(s.Epsilon), Float(s.Keep), Float(s.Clip))
}
