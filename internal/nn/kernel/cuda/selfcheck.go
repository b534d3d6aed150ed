package cuda

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/remedy"
)

// tolerance is how far a value may be from the CPU's, relative to 1 plus its size. Rounding stays
// well under it, and a product in TF32 does not.
const tolerance = 1e-4

// A Trial runs the kernels on one device, from seeded values, and keeps what they give.
type Trial struct {
	kernel.Device
	Rand    *rand.Rand
	results []outcome
}

type outcome struct {
	kernel string
	values []float64
}

// selfCheck compares every kernel of d with the portable CPU's.
func selfCheck(d *Device, modules []Module) error {
	want, got := runTrial(kernel.NewCPU(kernel.Portable), modules), runTrial(d, modules)
	if err := d.Err(); err != nil {
		return err
	}
	for i, o := range want {
		for j, x := range o.values {
			if y := got[i].values[j]; !(math.Abs(x-y) <= tolerance*(1+math.Abs(x))) {
				return fmt.Errorf("the self-check failed: %s gives %g on the card and %g on the CPU; %s, and please report this with the output of `surfmove devices`", o.kernel, y, x, remedy.UseCPU)
			}
		}
	}
	return nil
}

func runTrial(d kernel.Device, modules []Module) []outcome {
	t := &Trial{Device: d, Rand: rand.New(rand.NewPCG(1, 2))}
	for _, m := range modules {
		m.Check(t)
	}
	return t.results
}

func (t *Trial) builtIn() {
	t.products()
	t.elements()
	t.gathers()
}

// Holding returns a buffer with the values.
func (t *Trial) Holding(values []float32) kernel.Buffer {
	b := t.Alloc(len(values))
	t.Upload(b, values)
	return b
}

// Random returns a buffer of n values between −scale and scale.
func (t *Trial) Random(n int, scale float64) kernel.Buffer {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(scale * (2*t.Rand.Float64() - 1))
	}
	return t.Holding(values)
}

func (t *Trial) fetch(b kernel.Buffer) []float32 {
	values := make([]float32, b.Len())
	t.Download(values, b)
	return values
}

// Keep records buffers as the results of the named kernel.
func (t *Trial) Keep(name string, buffers ...kernel.Buffer) {
	o := outcome{kernel: name}
	for _, b := range buffers {
		for _, x := range t.fetch(b) {
			o.values = append(o.values, float64(x))
		}
	}
	t.results = append(t.results, o)
}

// KeepDoubles is Keep for a buffer of float64 values.
func (t *Trial) KeepDoubles(name string, b kernel.Buffer) {
	o, halves := outcome{kernel: name}, t.fetch(b)
	for i := 0; i < len(halves); i += 2 {
		o.values = append(o.values, math.Float64frombits(uint64(math.Float32bits(halves[i]))|uint64(math.Float32bits(halves[i+1]))<<32))
	}
	t.results = append(t.results, o)
}

// products has sizes that all differ, and gaps between rows, so that no mix-up of layouts passes.
func (t *Trial) products() {
	const m, n, k, stride = 7, 13, 37, 41
	for variant := range 16 {
		p := kernel.Product{M: m, N: n, K: k, TransA: variant&1 != 0, TransB: variant&2 != 0}
		p.A, p.B, p.C = t.Random(k*(stride+2), 1), t.Random(k*(stride+2), 1), t.Random(m*(stride+2), 1)
		switch variant / 4 {
		case 1:
			p.Add = true
		case 2:
			p.Bias, p.LDA, p.LDB, p.LDC = t.Random(n, 1), stride, stride+1, stride+2
		case 3:
			p.K = 0
		}
		t.Gemm(p)
		t.Keep("Gemm", p.C)
	}
}

func (t *Trial) elements() {
	const rows, columns = 77, 9
	const n = rows * columns
	a, b, c, d, e := t.Random(n, 2), t.Random(n, 2), t.Random(n, 2), t.Random(n, 2), t.Random(n, 2)
	wide, sums := t.Random(n, 40), t.Random(columns, 1)
	for _, add := range []bool{true, false} {
		t.ColumnSums(sums, a, rows, add)
		t.Keep("ColumnSums", sums)
	}
	t.Add(c, c, a)
	t.Keep("Add", c)
	t.Mul(c, c, b)
	t.Keep("Mul", c)
	for _, x := range []kernel.Buffer{a, wide} {
		t.SiLU(c, d, x)
		t.Keep("SiLU", c, d)
		t.Squash(c, d, x)
		t.Keep("Squash", c, d)
		t.Asinh(c, d, x)
		t.Keep("Asinh", c, d)
		t.Tanh(c, d, x)
		t.Keep("Tanh", c, d)
		t.Standardise(c, x, t.Random(columns, 1), t.Random(columns, 3))
		t.Keep("Standardise", c)
	}
	t.RMSNorm(c, d.Head(rows), a, 0.2)
	t.Keep("RMSNorm", c, d)
	t.RMSNormBack(e, b, c, d.Head(rows), 0.2)
	t.Keep("RMSNormBack", e)
	t.Blend(c, a, d, e)
	t.Keep("Blend", c, d)
	t.BlendBack(c, b, a, d, e)
	t.Keep("BlendBack", c, d, e)
	t.DirectionLoss(sums, c, a, b, rows, columns, 3)
	t.Keep("DirectionLoss", sums, c)
	t.rankings()
	t.SumSquares(sums, a)
	t.SumSquares(sums.Slice(1, 2), b)
	t.Keep("SumSquares", sums)
	t.Mul(e, b, b)
	for _, clip := range []float32{20, 1000} {
		t.AdamW(c, d, e, a, sums.Head(2), kernel.AdamStep{Rate: 0.5, Beta1: 0.7, Beta2: 0.8, Epsilon: 0.1, Keep: 0.9, Clip: clip})
		t.Keep("AdamW", c, d, e)
	}
}

// rankings takes an answer with more values and rows than a team has threads, and one with no rows.
func (t *Trial) rankings() {
	const long, short, holding, leaving, start = team + 3, 3, team, 2, 2 * kernel.LabelHeader
	const second = start + long*(1+holding+leaving)
	labels := t.Random(second+short, 1)
	t.Upload(labels, []float32{0, long, holding, leaving, start, 0.5, long, short, 0, 0, second, 2})
	totals, grad := t.Alloc(4), t.Alloc(long+short)
	t.RankingLoss(totals, grad, t.Random(long+short, 1), labels, 3)
	t.Keep("RankingLoss", totals, grad)
}

func (t *Trial) gathers() {
	const samples, places, channels = 23, 4, 3
	table := t.Holding([]float32{3, -1, 0, 2, 2, 1, -1, -1, 1, 3})
	x, y := t.Random(samples*places*channels, 1), t.Random(samples*table.Len()*channels, 1)
	t.Gather(y, x, table, samples, places, channels)
	t.Keep("Gather", y)
	t.GatherSum(y, x, table, samples, places, table.Len()/2, channels)
	t.Keep("GatherSum", y)
}
