package kernel

import "math"

// cellRoutines are the inner loops of the facet network's cell at one level.
type cellRoutines struct {
	squash    func(y, slope, x []float32)
	blend     func(next, old, gate, candidate []float32)
	blendBack func(dold, dnext, old, gate, candidate []float32)
}

// cellLoops is indexed by Level. Only the portable entry is set where there is no assembly.
var cellLoops = [AVX512 + 1]cellRoutines{Portable: {squashGo, blendGo, blendBackGo}}

// Squash implements Device.
func (c *CPU) Squash(y, slope, x Buffer) {
	cellLoops[c.level].squash(y.host, slope.host[:y.n], x.host[:y.n])
}

// Blend implements Device.
func (c *CPU) Blend(next, old, gate, candidate Buffer) {
	n := next.n
	cellLoops[c.level].blend(next.host, old.host[:n], gate.host[:n], candidate.host[:n])
}

// BlendBack implements Device.
func (c *CPU) BlendBack(dold, dnext, old, gate, candidate Buffer) {
	n := dold.n
	cellLoops[c.level].blendBack(dold.host, dnext.host[:n], old.host[:n], gate.host[:n], candidate.host[:n])
}

func squashGo(y, slope, x []float32) {
	for i, v := range x {
		v = max(-SquashLimit, min(v, SquashLimit))
		t := 1 / float32(math.Sqrt(float64(1+v*v)))
		y[i], slope[i] = v*t, max(0, t*t*t-SquashFlush)
	}
}

func blendGo(next, old, gate, candidate []float32) {
	for i, h := range old {
		gate[i] = sigmoid(gate[i])
		next[i] = h + gate[i]*(candidate[i]-h)
	}
}

func blendBackGo(dold, dnext, old, gate, candidate []float32) {
	for i, d := range dnext {
		dcandidate := d * gate[i]
		dold[i] = d - dcandidate
		gate[i], candidate[i] = dcandidate*(candidate[i]-old[i])*(1-gate[i]), dcandidate
	}
}
