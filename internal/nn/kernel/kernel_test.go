package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// guard surrounds every test buffer. A kernel that writes past an end changes
// it, and one that reads past an end lets it swamp the result.
const (
	guard      = 1e30
	guardWidth = 20
)

// A fenced buffer lies between guards.
type fenced struct {
	Buffer
	whole []float32
}

func fence(values []float32) fenced {
	margin := slices.Repeat([]float32{guard}, guardWidth)
	whole := slices.Concat(margin, values, margin)
	return fenced{Host(whole[guardWidth:][:len(values)]), whole}
}

func normals(rng *rand.Rand, n int, scale float64) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(scale * rng.NormFloat64())
	}
	return x
}

// near fails unless got and want agree within tolerance·(1 + |want|).
func near(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	for i := range want {
		g, w := float64(got[i]), float64(want[i])
		if !(math.Abs(g-w) <= tolerance*(1+math.Abs(w))) {
			t.Fatalf("%s: value %d of %d is %g, want %g", what, i, len(want), g, w)
		}
	}
}

func eachLevel(t *testing.T, test func(t *testing.T, c *CPU, rng *rand.Rand)) {
	for _, level := range Levels() {
		t.Run(level.String(), func(t *testing.T) { test(t, NewCPU(level), rand.New(rand.NewPCG(1, 2))) })
	}
}

// sameAsTwin runs call on c and on the portable CPU, and compares every buffer and guard.
func sameAsTwin(t *testing.T, c *CPU, what string, inputs [][]float32, call func(c *CPU, b []Buffer)) {
	t.Helper()
	var results [2][]fenced
	for side, cpu := range []*CPU{c, NewCPU(Portable)} {
		var buffers []Buffer
		for _, x := range inputs {
			f := fence(x)
			results[side], buffers = append(results[side], f), append(buffers, f.Buffer)
		}
		call(cpu, buffers)
	}
	for i := range inputs {
		near(t, fmt.Sprintf("%s, buffer %d", what, i), results[0][i].whole, results[1][i].whole, 3e-6)
	}
}

func TestElementwiseKernelsMatchTheirTwins(t *testing.T) {
	step := AdamStep{Rate: 0.1, Beta1: 0.9, Beta2: 0.99, Epsilon: 1e-3, Keep: 0.98, Clip: 1}
	calls := map[string]func(c *CPU, b []Buffer){
		"Squash":      func(c *CPU, b []Buffer) { c.Squash(b[0], b[1], b[2]) },
		"Asinh":       func(c *CPU, b []Buffer) { c.Asinh(b[0], b[1], b[2]) },
		"Tanh":        func(c *CPU, b []Buffer) { c.Tanh(b[0], b[1], b[2]) },
		"ExpColumns":  func(c *CPU, b []Buffer) { c.ExpColumns(b[0], 2) },
		"Exp":         func(c *CPU, b []Buffer) { c.Exp(b[0], b[2]) },
		"Add":         func(c *CPU, b []Buffer) { c.Add(b[0], b[1], b[2]) },
		"Mul":         func(c *CPU, b []Buffer) { c.Mul(b[0], b[0], b[2]) },
		"SiLU":        func(c *CPU, b []Buffer) { c.SiLU(b[0], b[1], b[2]) },
		"Standardise": func(c *CPU, b []Buffer) { c.Standardise(b[0], b[2], b[1], b[3]) },
		"SumSquares":  func(c *CPU, b []Buffer) { c.SumSquares(b[4], b[0]) },
		"AdamW": func(c *CPU, b []Buffer) {
			c.Mul(b[2], b[2], b[2])
			c.AdamW(b[0], b[1], b[2], b[3], b[4], step)
		},
	}
	eachLevel(t, func(t *testing.T, c *CPU, rng *rand.Rand) {
		for name, call := range calls {
			for n := range 70 {
				inputs := [][]float32{normals(rng, n, 1), normals(rng, n, 1), normals(rng, n, 4), normals(rng, n, 1), {3, 1}}
				sameAsTwin(t, c, fmt.Sprintf("%s of %d", name, n), inputs, call)
			}
		}
	})
}

func TestGathersMatchTheirTwins(t *testing.T) {
	eachLevel(t, func(t *testing.T, c *CPU, rng *rand.Rand) {
		for trial := range 400 {
			samples, from, to, fan, channels := 1+rng.IntN(3), 1+rng.IntN(9), 1+rng.IntN(9), 1+rng.IntN(4), 1+trial%2*rng.IntN(40)
			table := make([]float32, to*fan)
			for i := range table {
				table[i] = float32(rng.IntN(from+1) - 1)
			}
			x := normals(rng, samples*from*channels, 1)
			sameAsTwin(t, c, "Gather", [][]float32{normals(rng, samples*to*fan*channels, 1), x, table},
				func(c *CPU, b []Buffer) { c.Gather(b[0], b[1], b[2], samples, from, channels) })
			sameAsTwin(t, c, "GatherSum", [][]float32{normals(rng, samples*to*channels, 1), x, table},
				func(c *CPU, b []Buffer) { c.GatherSum(b[0], b[1], b[2], samples, from, to, channels) })
		}
	})
}

func TestRMSNormMatchesItsTwin(t *testing.T) {
	eachLevel(t, func(t *testing.T, c *CPU, rng *rand.Rand) {
		for width := 1; width <= 35; width++ {
			const rows = 3
			inputs := [][]float32{normals(rng, rows*width, 1), normals(rng, rows, 1), normals(rng, rows*width, 1), normals(rng, rows*width, 1)}
			sameAsTwin(t, c, "RMSNorm", inputs, func(c *CPU, b []Buffer) {
				c.RMSNorm(b[0], b[1], b[2], 0.3)
				c.RMSNormBack(b[2], b[3], b[0], b[1], 0.3)
			})
		}
	})
}

func TestActivationsAtTheExtremes(t *testing.T) {
	inf, nan := float32(math.Inf(1)), float32(math.NaN())
	eachLevel(t, func(t *testing.T, c *CPU, _ *rand.Rand) {
		y, slope := c.Alloc(6), c.Alloc(6)
		c.SiLU(y, slope, Host([]float32{-1e4, -100, 0, 1, 1e20, nan}))
		near(t, "SiLU", y.host, []float32{0, 0, 0, 0.7310586, 1e20}, 1e-6)
		near(t, "its slope", slope.host, []float32{0, 0, 0.5, 0.9276705, 1}, 1e-6)
		if !math.IsNaN(float64(y.host[5])) {
			t.Errorf("SiLU(NaN) = %g", y.host[5])
		}
		c.Asinh(y, slope, Host([]float32{-inf, -1, 0, 1e-3, 1e6, nan}))
		near(t, "Asinh", y.host, []float32{-21.416413, -0.8813736, 0, 1e-3, 14.508658}, 1e-6)
		if !math.IsNaN(float64(y.host[5])) {
			t.Errorf("Asinh(NaN) = %g", y.host[5])
		}
		c.Standardise(y, Host([]float32{-inf, -1, 0, 1e30, inf, nan}), Host([]float32{0, 0}), Host([]float32{1, 2}))
		near(t, "Standardise", y.host, []float32{-math.Pi / 2, -math.Pi / 2, 0, math.Pi, math.Pi / 2}, 1e-6)
		if !math.IsNaN(float64(y.host[5])) {
			t.Errorf("arctan NaN = %g", y.host[5])
		}
	})
}

func TestAdamWClipsDecaysAndAvoidsDenormals(t *testing.T) {
	const smallestNormal = 0x1p-126
	step := AdamStep{Rate: 0.1, Beta1: 0.5, Beta2: 0.75, Epsilon: 0.5, Keep: 0.9, Clip: 2}
	eachLevel(t, func(t *testing.T, c *CPU, _ *rand.Rand) {
		w, m, v := Host([]float32{1}), c.Alloc(1), c.Alloc(1)
		c.AdamW(w, m, v, Host([]float32{8}), Host([]float32{60, 4}), step)
		near(t, "w, m, v", slices.Concat(w.host, m.host, v.host), []float32{0.9 - 0.1/1.5, 1, 1}, 1e-6)
		for range 1000 {
			c.AdamW(w, m, v, c.Alloc(1), c.Alloc(1), step)
		}
		if !(m.host[0] >= smallestNormal && v.host[0] >= smallestNormal) {
			t.Errorf("with no gradient the moments fell to %g and %g", m.host[0], v.host[0])
		}
	})
}

func TestBestObeysTheEnvironment(t *testing.T) {
	t.Setenv(levelVariable, "portable")
	if level, err := Best(); level != Portable || err != nil {
		t.Errorf("Best() = %v, %v, want portable", level, err)
	}
	t.Setenv(levelVariable, "mmx")
	if _, err := Best(); err == nil {
		t.Error("an unknown level was accepted")
	}
}

func BenchmarkElementwise(b *testing.B) {
	const n = 1 << 16
	for _, level := range Levels() {
		c := NewCPU(level)
		x, y, z, w := c.Alloc(n), c.Alloc(n), c.Alloc(n), c.Alloc(n)
		c.Upload(x, normals(rand.New(rand.NewPCG(1, 2)), n, 1))
		step := AdamStep{Rate: 1e-3, Beta1: 0.9, Beta2: 0.99, Epsilon: 1e-8, Keep: 1, Clip: 1}
		run := func(name string, call func()) {
			b.Run(name+"/"+level.String(), func(b *testing.B) {
				b.SetBytes(n * FloatBytes)
				for b.Loop() {
					call()
				}
			})
		}
		run("AdamW", func() { c.AdamW(y, z, w, x, Host([]float32{1}), step) })
		run("SiLU", func() { c.SiLU(y, z, x) })
		run("Standardise", func() { c.Standardise(y, x, z.Head(128), w) })
	}
}
