package attention

import (
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// factors are what one image's old vectors and sums of tokens are multiplied by.
type factors struct {
	gate, step lanes
	// soft is softGain over the exponentials' sum.
	soft lanes
}

func (c cpuOps) factorsOf(f *factors, m *member, a *attended) {
	controls := m.row(a.controls, controlCount*vectorCount).Floats()
	gates, steps, totals := lanesAt(controls, controlGate), lanesAt(controls, controlStep), lanesAt(m.sumRows(a.soft).Floats(), m.dim)
	c.cpu.Exp(kernel.Host(f.gate[:]), kernel.Host(gates[:]))
	for k, odds := range &f.gate {
		f.gate[k], f.step[k], f.soft[k] = odds/(1+odds), 1+steps[k], softGain/totals[k]
	}
}

func (c cpuOps) attend(b *batch, next, vectors kernel.Buffer, a *attended) {
	f := c.factors
	for i := range b.images {
		m := b.at(i)
		soft, plain := m.sumRows(a.soft), m.axisRows(a.plain)
		logits := m.tokenRows(a.logits, vectorCount)
		c.cpu.ExpColumns(logits, logitGain)
		c.Gemm(m.sums(soft, logits))
		c.Gemm(m.sums(plain, m.tokenRows(a.signed, vectorCount)))
		c.factorsOf(f, &m, a)
		old, moved := m.axisRows(vectors).Floats(), m.axisRows(next).Floats()
		for axis := range m.dim {
			y, v, s, p := lanesAt(moved, axis), lanesAt(old, axis), lanesAt(soft.Floats(), axis), lanesAt(plain.Floats(), axis)
			for k := range y {
				y[k] += f.gate[k]*v[k] + f.step[k]*(f.soft[k]*s[k]+signedGain*p[k])
			}
		}
		for k, lift := range lanesAt(m.row(a.controls, controlCount*vectorCount).Floats(), controlLift) {
			lanesAt(moved, m.dim-1)[k] += lift
		}
	}
}

func (c cpuOps) attendBack(b *batch, dvectors, dnext, vectors kernel.Buffer, d, a *attended) {
	f := c.factors
	for i := range b.images {
		m := b.at(i)
		c.factorsOf(f, &m, a)
		soft, plain, dsoft, dplain := m.sumRows(a.soft).Floats(), m.axisRows(a.plain).Floats(), m.sumRows(d.soft), m.axisRows(d.plain)
		old, dold, dmoved := m.axisRows(vectors).Floats(), m.axisRows(dvectors).Floats(), m.axisRows(dnext).Floats()
		// The products of the new vectors' gradient with the three terms.
		var withOld, withSoft, withPlain lanes
		for axis := range m.dim {
			dy, v, s, p := lanesAt(dmoved, axis), lanesAt(old, axis), lanesAt(soft, axis), lanesAt(plain, axis)
			dv, ds, dp := lanesAt(dold, axis), lanesAt(dsoft.Floats(), axis), lanesAt(dplain.Floats(), axis)
			for k, y := range dy {
				withOld[k], withSoft[k], withPlain[k] = withOld[k]+y*v[k], withSoft[k]+y*s[k], withPlain[k]+y*p[k]
				dv[k], ds[k], dp[k] = f.gate[k]*y, logitGain*f.step[k]*f.soft[k]*y, signedGain*f.step[k]*y
			}
		}
		dcontrols, dtotals := m.row(d.controls, controlCount*vectorCount).Floats(), lanesAt(dsoft.Floats(), m.dim)
		*lanesAt(dcontrols, controlLift) = *lanesAt(dmoved, m.dim-1)
		for k := range dtotals {
			mean := f.soft[k] * withSoft[k]
			lanesAt(dcontrols, controlGate)[k] = f.gate[k] * (1 - f.gate[k]) * withOld[k]
			lanesAt(dcontrols, controlStep)[k] = mean + signedGain*withPlain[k]
			dtotals[k] = -logitGain / softGain * f.step[k] * f.soft[k] * mean
		}
		c.Gemm(m.dots(m.tokenRows(d.logits, vectorCount), dsoft))
		c.Gemm(m.dots(m.tokenRows(d.signed, vectorCount), dplain))
	}
	dlogits := d.logits.Head(b.tokens * vectorCount)
	c.Mul(dlogits, dlogits, a.logits)
}

func (cpuOps) answer(b *batch, y, vectors, mixture kernel.Buffer) {
	for i := range b.images {
		m := b.at(i)
		weights := m.row(mixture, mixtureSize).Floats()
		for axis := m.firstAxis; axis < m.firstAxis+m.dim; axis++ {
			anchors := b.anchors.Floats()[axis*anchorCount:][:anchorCount]
			sum := anchors[anchorPlanes]
			for k, v := range lanesAt(vectors.Floats(), axis) {
				sum += weights[k] * v
			}
			for k, v := range anchors {
				sum += weights[vectorCount+k] * v
			}
			y.Floats()[axis] = sum
		}
	}
}

func (cpuOps) answerBack(b *batch, dvectors, dmixture, dy, vectors, mixture kernel.Buffer) {
	for i := range b.images {
		m := b.at(i)
		weights, dweights := m.row(mixture, mixtureSize).Floats(), m.row(dmixture, mixtureSize).Floats()
		clear(dweights)
		for axis := m.firstAxis; axis < m.firstAxis+m.dim; axis++ {
			d, dv := dy.Floats()[axis], lanesAt(dvectors.Floats(), axis)
			for k, v := range lanesAt(vectors.Floats(), axis) {
				dweights[k] += d * v
				dv[k] = d * weights[k]
			}
			for k, v := range b.anchors.Floats()[axis*anchorCount:][:anchorCount] {
				dweights[vectorCount+k] += d * v
			}
		}
	}
}
