package cuda

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/kernel"
)

// tolerance is how far a value may be from the CPU's, relative to 1 plus its size. Rounding stays
// well under it, and a product in TF32 does not.
const tolerance = 1e-4

// A trial runs the kernels on one device, from seeded values, and keeps what they give.
type trial struct {
	kernel.Device
	rng     *rand.Rand
	results []outcome
}

type outcome struct {
	kernel string
	values []float64
}

// selfCheck compares every kernel of d with the portable CPU's.
func selfCheck(d kernel.Device) error {
	want, got := runTrial(kernel.NewCPU(kernel.Portable)), runTrial(d)
	if err := d.Err(); err != nil {
		return err
	}
	for i, o := range want {
		for j, x := range o.values {
			if y := got[i].values[j]; !(math.Abs(x-y) <= tolerance*(1+math.Abs(x))) {
				return fmt.Errorf("the self-check failed: %s gives %g on the card and %g on the CPU; use --device cpu, and please report this with the output of `surfmove devices`", o.kernel, y, x)
			}
		}
	}
	return nil
}

func runTrial(d kernel.Device) []outcome {
	t := &trial{Device: d, rng: rand.New(rand.NewPCG(1, 2))}
	t.products()
	t.elements()
	t.gathers()
	t.facets()
	return t.results
}

func (t *trial) holding(values []float32) kernel.Buffer {
	b := t.Alloc(len(values))
	t.Upload(b, values)
	return b
}

func (t *trial) random(n int, scale float64) kernel.Buffer {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(scale * (2*t.rng.Float64() - 1))
	}
	return t.holding(values)
}

func (t *trial) fetch(b kernel.Buffer) []float32 {
	values := make([]float32, b.Len())
	t.Download(values, b)
	return values
}

// keep records buffers as the results of the named kernel.
func (t *trial) keep(name string, buffers ...kernel.Buffer) {
	o := outcome{kernel: name}
	for _, b := range buffers {
		for _, x := range t.fetch(b) {
			o.values = append(o.values, float64(x))
		}
	}
	t.results = append(t.results, o)
}

// keepDoubles is keep for a buffer of float64 values.
func (t *trial) keepDoubles(name string, b kernel.Buffer) {
	o, halves := outcome{kernel: name}, t.fetch(b)
	for i := 0; i < len(halves); i += 2 {
		o.values = append(o.values, math.Float64frombits(uint64(math.Float32bits(halves[i]))|uint64(math.Float32bits(halves[i+1]))<<32))
	}
	t.results = append(t.results, o)
}

// products has sizes that all differ, and gaps between rows, so that no mix-up of layouts passes.
func (t *trial) products() {
	const m, n, k, stride = 7, 13, 37, 41
	for variant := range 16 {
		p := kernel.Product{M: m, N: n, K: k, TransA: variant&1 != 0, TransB: variant&2 != 0}
		p.A, p.B, p.C = t.random(k*(stride+2), 1), t.random(k*(stride+2), 1), t.random(m*(stride+2), 1)
		switch variant / 4 {
		case 1:
			p.Add = true
		case 2:
			p.Bias, p.LDA, p.LDB, p.LDC = t.random(n, 1), stride, stride+1, stride+2
		case 3:
			p.K = 0
		}
		t.Gemm(p)
		t.keep("Gemm", p.C)
	}
}

func (t *trial) elements() {
	const rows, columns = 77, 9
	const n = rows * columns
	a, b, c, d, e := t.random(n, 2), t.random(n, 2), t.random(n, 2), t.random(n, 2), t.random(n, 2)
	wide, sums := t.random(n, 40), t.random(columns, 1)
	for _, add := range []bool{true, false} {
		t.ColumnSums(sums, a, rows, add)
		t.keep("ColumnSums", sums)
	}
	t.Add(c, c, a)
	t.keep("Add", c)
	t.Mul(c, c, b)
	t.keep("Mul", c)
	for _, x := range []kernel.Buffer{a, wide} {
		t.SiLU(c, d, x)
		t.keep("SiLU", c, d)
		t.Squash(c, d, x)
		t.keep("Squash", c, d)
		t.Standardise(c, x, t.random(columns, 1), t.random(columns, 3))
		t.keep("Standardise", c)
	}
	t.Blend(c, a, d, e)
	t.keep("Blend", c, d)
	t.BlendBack(c, b, a, d, e)
	t.keep("BlendBack", c, d, e)
	t.DirectionLoss(sums, c, a, b, rows, columns, 3)
	t.keep("DirectionLoss", sums, c)
	t.SumSquares(sums, a)
	t.SumSquares(sums.Slice(1, 2), b)
	t.keep("SumSquares", sums)
	t.Mul(e, b, b)
	for _, clip := range []float32{20, 1000} {
		t.AdamW(c, d, e, a, sums.Head(2), kernel.AdamStep{Rate: 0.5, Beta1: 0.7, Beta2: 0.8, Epsilon: 0.1, Keep: 0.9, Clip: clip})
		t.keep("AdamW", c, d, e)
	}
}

func (t *trial) gathers() {
	const samples, places, channels = 23, 4, 3
	table := t.holding([]float32{3, -1, 0, 2, 2, 1, -1, -1, 1, 3})
	x, y := t.random(samples*places*channels, 1), t.random(samples*table.Len()*channels, 1)
	t.Gather(y, x, table, samples, places, channels)
	t.keep("Gather", y)
	t.GatherSum(y, x, table, samples, places, table.Len()/2, channels)
	t.keep("GatherSum", y)
}

// cones returns a batch with fewer rows than a team, and with more.
func (t *trial) cones() *kernel.Cones {
	const dim = 24
	var packer kernel.ConePacker
	sizes := []int{19, 45, 33, 70}
	packer.Reset(len(sizes))
	for _, k := range sizes {
		a, e := make([]float64, k*dim), make([]float64, dim)
		for i := range a {
			a[i] = (t.rng.NormFloat64() + 0.5) / math.Sqrt(1.25*dim)
		}
		e[0], e[1] = 0.6, 0.8
		label := kernel.ConeLabel{Slope: 0.1, Weight: 1.5}
		for i := range k {
			label.Sides, label.Rates = append(label.Sides, float64(i%3-1)), append(label.Rates, -0.1*t.rng.Float64())
		}
		packer.Add(a, e, label)
	}
	cones := packer.Cones()
	cones.Data = t.holding(cones.Data.Floats())
	return &cones
}

// facets runs a few rounds forward and back.
func (t *trial) facets() {
	const rounds = 3
	c := t.cones()
	newState := func() kernel.Buffer { return t.Alloc(kernel.StateFloats(c.Count, c.Rows)) }
	newProposal := func() kernel.Buffer { return t.Alloc(kernel.ProposalFloats(c.Count, c.Rows)) }
	features, tally := t.Alloc(c.Rows*kernel.FacetFeatures), t.Alloc(2*c.Count)
	states := []kernel.Buffer{newState()}
	var proposals, gates [rounds]kernel.Buffer
	for r := range rounds {
		states, proposals[r], gates[r] = append(states, newState()), newProposal(), t.random(c.Rows*kernel.FacetGates, 0.9)
		t.FacetPropose(c, proposals[r], features, states[r])
		t.keep("FacetPropose", features)
		t.FacetCommit(c, states[r+1], proposals[r], gates[r])
		t.keepDoubles("FacetCommit", states[r+1])
		t.FacetLoss(c, tally, states[r+1], gates[r], kernel.FacetShares{Loss: 0.5, Cosine: 2})
		t.keep("FacetLoss", tally)
	}
	dnext, dproposal, dgates := newState(), newProposal(), t.Alloc(gates[0].Len())
	for r := rounds - 1; r >= 0; r-- {
		t.FacetCommitBack(c, dproposal, dgates, dnext, states[r+1], proposals[r], gates[r], float32(r), []float32{1e6, 0.1, 1e6}[r])
		t.keep("FacetCommitBack", dgates)
		// Features of a row at its bound are huge, and in a network their gradients are as tiny.
		dfeatures := t.Alloc(features.Len())
		t.FacetPropose(c, proposals[r], features, states[r])
		t.Squash(features, dfeatures, features)
		t.Mul(dfeatures, dfeatures, t.random(features.Len(), 1))
		dstate := newState()
		t.FacetProposeBack(c, dstate, dproposal, dfeatures, proposals[r], states[r])
		t.keepDoubles("FacetProposeBack", dstate)
		dnext = dstate
	}
}
