package kernel

import (
	"math"
	"unsafe"
)

// A CPU is the Device that computes on the calling goroutine. Its buffers are
// plain memory, which other CPUs may share. A call whose buffers are too short
// panics.
type CPU struct {
	level Level
	loops *routines
	// Scratch space: a packed panel of B, a block of A, and a sample and a table to gather by.
	panel, rows, padded []float32
	offsets             []int32
	odds                []float64 // of the rows that RankingLoss ranks
}

var _ Device = (*CPU)(nil)

// NewCPU returns a CPU that uses the kernels of the given level, or this
// machine's best if that is lower.
func NewCPU(level Level) *CPU {
	level = fastestUpTo(level)
	return &CPU{level: level, loops: routinesAt(level)}
}

// Name returns "cpu" and the level.
func (c *CPU) Name() string { return "cpu (" + c.level.String() + ")" }

// Alloc implements Device. The buffer starts on a cache line.
func (*CPU) Alloc(n int) Buffer { return Host(aligned(n)) }

// aligned returns n zeros that start on a cache line: a vector that straddles
// two lines costs two accesses.
func aligned(n int) []float32 {
	const line = 64
	x := make([]float32, n+line/FloatBytes)
	skip := -uintptr(unsafe.Pointer(&x[0])) % line / FloatBytes
	return x[skip:][:n]
}

// Upload implements Device.
func (*CPU) Upload(dst Buffer, src []float32) { copy(dst.host[:len(src)], src) }

// Download implements Device.
func (*CPU) Download(dst []float32, src Buffer) { copy(dst, src.host[:len(dst)]) }

// Err returns nil.
func (*CPU) Err() error { return nil }

// Close does nothing: buffers are garbage collected.
func (*CPU) Close() error { return nil }

// BlockFloats returns 256 kB, which stays in the second-level cache.
func (*CPU) BlockFloats() int { return 1 << 16 }

// Add implements Device.
func (c *CPU) Add(dst, a, b Buffer) { c.loops.add(dst.host, a.host[:dst.n], b.host[:dst.n]) }

// Mul implements Device.
func (c *CPU) Mul(dst, a, b Buffer) { c.loops.mul(dst.host, a.host[:dst.n], b.host[:dst.n]) }

// SiLU implements Device.
func (c *CPU) SiLU(y, slope, x Buffer) { c.loops.silu(y.host, slope.host[:y.n], x.host[:y.n]) }

// Standardise implements Device.
func (c *CPU) Standardise(y, x, mean, scale Buffer) {
	for at, n := 0, mean.n; at < y.n; at += n {
		c.loops.standardise(y.host[at:at+n], x.host[at:at+n], mean.host, scale.host[:n])
	}
}

// SumSquares implements Device.
func (c *CPU) SumSquares(sum, x Buffer) { sum.host[0] = c.loops.sumSquares(x.host) }

// AdamW implements Device.
func (c *CPU) AdamW(w, m, v, g, squares Buffer, s AdamStep) {
	var sum float32
	for _, x := range squares.host {
		sum += x
	}
	constants := adamConstants{
		adamClip:  min(1, s.Clip/float32(math.Sqrt(float64(sum)))),
		adamBeta1: s.Beta1, adamGain1: 1 - s.Beta1,
		adamBeta2: s.Beta2, adamGain2: 1 - s.Beta2,
		adamEpsilon: s.Epsilon, adamKeep: s.Keep, adamRate: s.Rate,
	}
	c.loops.adam(w.host, m.host[:w.n], v.host[:w.n], g.host[:w.n], &constants)
}

// DirectionLoss implements Device.
func (*CPU) DirectionLoss(sums, grad, y, target Buffer, rows, dim int, weight float32) {
	var losses, cosines float64
	for at := 0; at < rows*dim; at += dim {
		g, y, t := grad.host[at:at+dim], y.host[at:at+dim], target.host[at:at+dim]
		square := float32(NormFloor)
		for _, y := range y {
			square += y * y
		}
		inverse := 1 / float32(math.Sqrt(float64(square)))
		var cosine, along float32
		square = DistanceFloor
		for j := range y {
			u := y[j] * inverse
			miss := u - t[j]
			square += miss * miss
			along += miss * u
			cosine += u * t[j]
		}
		loss := float32(math.Sqrt(float64(square)))
		factor := weight * inverse / loss
		for j := range y {
			u := y[j] * inverse
			g[j] = factor * (u - t[j] - along*u)
		}
		losses += float64(loss)
		cosines += float64(cosine)
	}
	sums.host[0], sums.host[1] = float32(losses), float32(cosines)
}
