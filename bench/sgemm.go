package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// A shape is that of a matrix product.
type shape struct {
	M, N, K        int
	TransA, TransB bool
}

func (s shape) flops() float64 { return 2 * float64(s.M) * float64(s.N) * float64(s.K) }

// squares are large enough for a product to reach its best rate.
var squares = []shape{{M: 512, N: 512, K: 512}, {M: 1024, N: 1024, K: 1024}}

// productTime is how long each side repeats a product in one turn.
const productTime = 100 * time.Millisecond

type sgemmRequest struct {
	Shapes  []shape
	Seconds float64
}

// chooseBLAS tries OpenBLAS's own choice of kernels and those that it may overlook on a new processor.
// Another BLAS is left to itself.
func (r *run) chooseBLAS() {
	if r.blas != nil {
		return
	}
	fastest, best := math.Inf(1), []string{}
	for _, level := range kernel.Levels() {
		r.blas = map[kernel.Level][]string{kernel.AVX2: {"OPENBLAS_CORETYPE=Haswell"}, kernel.AVX512: {"OPENBLAS_CORETYPE=SkylakeX"}}[level]
		answer := askOnce(r, "sgemm", sgemmRequest{squares, 2 * productTime.Seconds()})
		if answer.Seconds < fastest {
			fastest, best = answer.Seconds, append([]string{}, r.blas...)
		}
		if !strings.Contains(strings.ToLower(answer.Library), "openblas") {
			break
		}
	}
	r.blas = best
}

// productTimes holds the least seconds of each shape, for our sgemm and for NumPy's BLAS.
type productTimes struct {
	ours, theirs map[shape]float64
	library      string
}

// products returns a side that times the shapes both ways, and the times that it fills. The caller closes the peer.
func (r *run) products(shapes []shape) (*productTimes, func() float64, *peer) {
	r.chooseBLAS()
	level, _ := kernel.Best()
	cpu, t := kernel.NewCPU(level), &productTimes{ours: map[shape]float64{}, theirs: map[shape]float64{}}
	filled := func(n int) kernel.Buffer {
		b := cpu.Alloc(n)
		cpu.Upload(b, slices.Repeat([]float32{0.5}, n))
		return b
	}
	var distinct []shape
	var sides []func() float64
	for _, s := range shapes {
		if slices.Contains(distinct, s) {
			continue
		}
		p := kernel.Product{M: s.M, N: s.N, K: s.K, TransA: s.TransA, TransB: s.TransB, A: filled(s.M * s.K), B: filled(s.K * s.N), C: filled(s.M * s.N)}
		cpu.Gemm(p)
		distinct, sides = append(distinct, s), append(sides, repeated(productTime, 1, func() { cpu.Gemm(p) }))
		t.ours[s], t.theirs[s] = math.Inf(1), math.Inf(1)
	}
	blas := startPeer(r, "sgemm", sgemmRequest{distinct, productTime.Seconds()})
	return t, func() float64 {
		for i, s := range distinct {
			t.ours[s] = min(t.ours[s], sides[i]())
		}
		answer := blas.turn()
		for i, seconds := range answer.Each {
			t.theirs[distinct[i]] = min(t.theirs[distinct[i]], seconds)
		}
		t.library = answer.Library
		return 0
	}, blas
}

// peak returns the best FLOP/s of either side on any shape, and says which that was.
func (t *productTimes) peak() (rate float64, about string) {
	for who, times := range map[string]map[shape]float64{"our sgemm": t.ours, t.library: t.theirs} {
		for s, seconds := range times {
			if s.flops()/seconds > rate {
				rate, about = s.flops()/seconds, fmt.Sprintf("%s, at %d×%d×%d", who, s.M, s.N, s.K)
			}
		}
	}
	return rate, about
}

// total returns the FLOP of the shapes, and the seconds that each side takes for them.
func (t *productTimes) total(shapes []shape) (flops, ours, theirs float64) {
	for _, s := range shapes {
		flops, ours, theirs = flops+s.flops(), ours+t.ours[s], theirs+t.theirs[s]
	}
	return flops, ours, theirs
}

func gigaflops(rate float64) string { return rateOf("GFLOP")(1e9 / rate) }

func (r *run) sgemm() {
	t, side, blas := r.products(mlpShapes)
	defer blas.close()
	r.race(side)
	lowest := math.Inf(1)
	for _, s := range mlpShapes {
		lowest = min(lowest, t.theirs[s]/t.ours[s])
	}
	flops, ours, theirs := t.total(mlpShapes)
	r.target(fmt.Sprintf("sgemm, the %d products of an `mlp`'s step (the worst alone: %s)", len(mlpShapes), times(lowest)), t.library, ours, theirs, 0.9,
		func(seconds float64) string { return gigaflops(flops / seconds) })
}
