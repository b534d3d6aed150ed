package attention

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

func (cpuOps) spread(b *batch, y, x kernel.Buffer) {
	width := y.Len() / b.tokens
	for i := range b.images {
		m := b.at(i)
		rows := m.tokenRows(y, width).Floats()
		for done := copy(rows, m.row(x, width).Floats()); done < len(rows); done *= 2 {
			copy(rows[done:], rows[:done])
		}
	}
}

func (c cpuOps) pool(b *batch, x, y kernel.Buffer) {
	width := y.Len() / b.tokens
	for i := range b.images {
		m := b.at(i)
		c.ColumnSums(m.row(x, width), m.tokenRows(y, width), m.tokens, false)
	}
}

// summaryParts cuts an image's g.
func summaryParts(g kernel.Buffer, width int) (mean kernel.Buffer, heights, logs *lanes, context []float32) {
	rest := g.Floats()[width:]
	return g.Head(width), lanesAt(rest, 0), lanesAt(rest, 1), rest[2*vectorCount:]
}

func (c cpuOps) observe(b *batch, o *observation, s state) {
	width := s.hidden.Len() / b.tokens
	for i := range b.images {
		m := b.at(i)
		mean, heights, logs, context := summaryParts(m.row(o.summary, width+2*vectorCount+imageFeatures), width)
		c.ColumnSums(mean, m.tokenRows(s.hidden, width), m.tokens, false)
		scale(mean.Floats(), 1/float32(m.tokens))
		copy(context, m.row(b.context, imageFeatures).Floats())

		v, units, inverses := m.axisRows(s.vectors).Floats(), m.axisRows(o.units), lanesAt(o.inverses.Floats(), i)
		var squares lanes
		for axis := range m.dim {
			for k, x := range lanesAt(v, axis) {
				squares[k] += x * x
			}
		}
		for k, square := range &squares {
			length := math.Sqrt(float64(square) + squareFloor)
			inverses[k], logs[k] = float32(1/length), float32(logGain*math.Log(length))
			heights[k] = inverses[k] * lanesAt(v, m.dim-1)[k]
		}
		for axis := range m.dim {
			u, x := lanesAt(units.Floats(), axis), lanesAt(v, axis)
			for k := range u {
				u[k] = angleGain * inverses[k] * x[k]
			}
		}
		if o.angles.Len() > 0 {
			c.Gemm(m.dots(m.tokenRows(o.angles, vectorCount), units))
		}
	}
}

// With ν = √(‖v‖² + squareFloor) and u = v/ν, dv = (du − (⟨u,du⟩ − d ln ν)·u)/ν.
func (c cpuOps) observeBack(b *batch, ds state, d, o *observation) {
	width := ds.hidden.Len() / b.tokens
	for i := range b.images {
		m := b.at(i)
		dmean, dheights, dlogs, _ := summaryParts(m.row(d.summary, width+2*vectorCount+imageFeatures), width)
		scale(dmean.Floats(), 1/float32(m.tokens))
		// The tokens' column of ones gives that row to each of them.
		ones := m.vectors.Slice(m.dim, m.vectors.Len())
		c.Gemm(kernel.Product{M: m.tokens, N: width, K: 1, A: ones, LDA: m.dim + 1, B: dmean, C: m.tokenRows(ds.hidden, width), Add: true})

		dunits, units := m.axisRows(d.units), m.axisRows(o.units).Floats()
		if d.angles.Len() > 0 {
			c.Gemm(m.sums(dunits, m.tokenRows(d.angles, vectorCount)))
		} else {
			clear(dunits.Floats())
		}
		var along lanes
		for k := range along {
			lanesAt(dunits.Floats(), m.dim-1)[k] += dheights[k] / angleGain
			along[k] = -logGain * dlogs[k]
		}
		for axis := range m.dim {
			u, du := lanesAt(units, axis), lanesAt(dunits.Floats(), axis)
			for k := range along {
				along[k] += u[k] * du[k]
			}
		}
		dvectors, inverses := m.axisRows(ds.vectors).Floats(), lanesAt(o.inverses.Floats(), i)
		for axis := range m.dim {
			u, du, dv := lanesAt(units, axis), lanesAt(dunits.Floats(), axis), lanesAt(dvectors, axis)
			for k := range dv {
				dv[k] += inverses[k] * (angleGain*du[k] - along[k]*u[k]/angleGain)
			}
		}
	}
}

func scale(x []float32, factor float32) {
	for j := range x {
		x[j] *= factor
	}
}
