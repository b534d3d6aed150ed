package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// naiveProduct is the definition of a Product, in float64.
func naiveProduct(p Product) {
	lda, ldb, ldc := p.Strides()
	rsa, csa := rowColumnStrides(lda, p.TransA)
	rsb, csb := rowColumnStrides(ldb, p.TransB)
	for i := range p.M {
		for j := range p.N {
			var sum float64
			if p.Add {
				sum = float64(p.C.host[i*ldc+j])
			} else if p.Bias.n > 0 {
				sum = float64(p.Bias.host[j])
			}
			for l := range p.K {
				sum += float64(p.A.host[i*rsa+l*csa]) * float64(p.B.host[l*rsb+j*csb])
			}
			p.C.host[i*ldc+j] = float32(sum)
		}
	}
}

// raggedMatrix returns a random matrix whose rows are ld apart, with guards between them.
func raggedMatrix(rng *rand.Rand, rows, cols int, transposed bool) (m fenced, ld int) {
	if transposed {
		rows, cols = cols, rows
	}
	gap := rng.IntN(2) * rng.IntN(9)
	var values []float32
	for i := range rows {
		if i > 0 {
			values = append(values, slices.Repeat([]float32{guard}, gap)...)
		}
		values = append(values, normals(rng, cols, 0.3)...)
	}
	return fence(values), cols + gap
}

func TestGemmMatchesTheDefinitionOnRaggedSizes(t *testing.T) {
	eachLevel(t, func(t *testing.T, c *CPU, rng *rand.Rand) {
		trials := 2500
		if testing.Short() { // as under an emulator
			trials = 150
		}
		for trial := range trials {
			p := Product{M: rng.IntN(45), N: rng.IntN(140), K: rng.IntN(20), TransA: trial&1 != 0, TransB: trial&2 != 0}
			if trial%25 == 0 {
				p.K = rng.IntN(3 * panelDepth)
			}
			p.Add = trial%3 == 0
			if trial%3 == 1 {
				p.Bias = fence(normals(rng, p.N, 1)).Buffer
			}
			var a, b, got fenced
			a, p.LDA = raggedMatrix(rng, p.M, p.K, p.TransA)
			b, p.LDB = raggedMatrix(rng, p.K, p.N, p.TransB)
			got, p.LDC = raggedMatrix(rng, p.M, p.N, false)
			want := fence(got.host)
			p.A, p.B, p.C = a.Buffer, b.Buffer, got.Buffer
			c.Gemm(p)
			p.C = want.Buffer
			naiveProduct(p)
			near(t, fmt.Sprintf("trial %d, %d×%d×%d", trial, p.M, p.N, p.K), got.whole, want.whole, 1e-5)
		}
	})
}

// The larger shapes cross every limit of the blocking, and a batch must give each sample the bits
// that it gets alone.
func TestARowOfAProductDoesNotDependOnTheOthers(t *testing.T) {
	eachLevel(t, func(t *testing.T, c *CPU, rng *rand.Rand) {
		for _, p := range []Product{
			{M: blockRows + 7, N: panelWidth + 19, K: 9},
			{M: packRows + 1, N: 2 * panelWidth, K: panelDepth + 3},
			{M: 3 * collidingStride, N: transposeColumns + 1, K: 11, TransA: true},
			{M: 5, N: transposeColumns, K: panelDepth + 3, TransA: true, LDA: collidingStride},
		} {
			p.LDA, _, _ = p.Strides()
			rsa, csa := rowColumnStrides(p.LDA, p.TransA)
			p.A, p.B, p.Bias = Host(normals(rng, p.M*rsa+p.K*csa, 0.3)), Host(normals(rng, p.K*p.N, 0.3)), Host(normals(rng, p.N, 1))
			whole, row, want := p, p, p
			whole.C, want.C, row.C, row.M = c.Alloc(p.M*p.N), c.Alloc(p.M*p.N), c.Alloc(p.N), 1
			c.Gemm(whole)
			naiveProduct(want)
			near(t, fmt.Sprintf("%d×%d×%d", p.M, p.N, p.K), whole.C.host, want.C.host, 1e-5)
			for i := range p.M {
				row.A = p.A.Slice(i*rsa, p.A.n)
				c.Gemm(row)
				if !slices.Equal(row.C.host, whole.C.host[i*p.N:][:p.N]) {
					t.Fatalf("row %d of %d×%d×%d has other bits by itself", i, p.M, p.N, p.K)
				}
			}
		}
	})
}

func TestGemmRefusesAShortBuffer(t *testing.T) {
	eachLevel(t, func(t *testing.T, c *CPU, _ *rand.Rand) {
		defer func() {
			if recover() == nil {
				t.Error("Gemm read past the end of B")
			}
		}()
		c.Gemm(Product{M: 2, N: 3, K: 4, A: c.Alloc(8), B: c.Alloc(12).Head(11), C: c.Alloc(6)})
	})
}

func TestColumnSums(t *testing.T) {
	eachLevel(t, func(t *testing.T, c *CPU, rng *rand.Rand) {
		for _, rows := range []int{0, 1, 7, 600} {
			const cols = 21
			x, want := normals(rng, rows*cols, 0.1), make([]float32, cols)
			for i, x := range x {
				want[i%cols] += 2 * x
			}
			got := fence(normals(rng, cols, 1))
			c.ColumnSums(got.Buffer, Host(x), rows, false)
			c.ColumnSums(got.Buffer, Host(x), rows, true)
			near(t, fmt.Sprint(rows, " rows"), got.whole, fence(want).whole, 1e-5)
		}
	})
}

// BenchmarkGemm times the three products of a dense layer of 256, at batch 256.
func BenchmarkGemm(b *testing.B) {
	const n = 256
	rng := rand.New(rand.NewPCG(1, 2))
	for _, level := range Levels() {
		for form, name := range []string{"forward", "weights", "inputs"} {
			b.Run(level.String()+"/"+name, func(b *testing.B) {
				c := NewCPU(level)
				p := Product{M: n, N: n, K: n, A: c.Alloc(n * n), B: c.Alloc(n * n), C: c.Alloc(n * n), TransA: form == 1, TransB: form == 2}
				c.Upload(p.A, normals(rng, n*n, 1))
				c.Upload(p.B, normals(rng, n*n, 1))
				for b.Loop() {
					c.Gemm(p)
				}
				b.ReportMetric(2*n*n*n*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
			})
		}
	}
}
