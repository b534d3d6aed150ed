package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const guard = 12345.678

// guarded returns n random values with guard values on both sides.
func guarded(rng *rand.Rand, n int) (inner, whole []float64) {
	whole = slices.Repeat([]float64{guard}, n+16)
	for i := range n {
		whole[8+i] = rng.NormFloat64()
	}
	return whole[8 : 8+n], whole
}

// operands are what a routine may work on: x and y of length n, coef of length k, and m of k × n.
type operands struct {
	x, y, coef, m []float64
	// memory holds them with their guards, and then the routine's results.
	memory [][]float64
}

// newOperands mixes the special values into the random ones.
func newOperands(k, n int, special []float64) *operands {
	rng, o := rand.New(rand.NewPCG(uint64(k), uint64(n))), &operands{}
	draw := func(n int) []float64 {
		inner, whole := guarded(rng, n)
		for _, v := range special[:min(n, len(special))] {
			inner[rng.IntN(n)] = v
		}
		o.memory = append(o.memory, whole)
		return inner
	}
	o.x, o.y, o.coef, o.m = draw(n), draw(n), draw(k), draw(k*n)
	return o
}

func (o *operands) keep(results ...float64) { o.memory = append(o.memory, results) }

// keepRounded keeps the n values that fill writes, with their guards.
func (o *operands) keepRounded(n int, fill func(dst []float32)) {
	whole, kept := slices.Repeat([]float32{guard}, n+16), make([]float64, n+16)
	fill(whole[8 : 8+n])
	for i, v := range whole {
		kept[i] = float64(v)
	}
	o.keep(kept...)
}

func sameBits(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

// checkTwins wants both routines to leave the same bits, at each size that takes another path.
func checkTwins[F any](t *testing.T, name string, ours, twin F, call func(F, *operands), special ...float64) {
	t.Helper()
	for _, k := range []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 21} {
		for n := range 120 {
			got, want := newOperands(k, n, special), newOperands(k, n, special)
			call(ours, got)
			call(twin, want)
			if !slices.EqualFunc(slices.Concat(got.memory...), slices.Concat(want.memory...), sameBits) {
				t.Errorf("%s differs from its twin on %d rows of %d", name, k, n)
				return
			}
		}
	}
}

var minusZero = math.Copysign(0, -1)

func TestVectorRoutinesRoundLikeTheirTwins(t *testing.T) {
	checkTwins(t, "scale", scale, scaleGo, func(f func([]float64, float64), o *operands) { f(o.x, -0.3) }, 0)
	checkTwins(t, "addScaled", addScaled, addScaledGo, func(f func([]float64, float64, []float64), o *operands) { f(o.y, 0.3, o.x) }, 0)
	checkTwins(t, "rotate", rotate, rotateGo, func(f func(x, y []float64, c, s float64), o *operands) { f(o.x, o.y, 0.6, -0.8) }, 0)
	checkTwins(t, "lower", lower, lowerGo, func(f func(y, x []float64, shift float64), o *operands) { f(o.y, o.x, 0.3) })
	checkTwins(t, "maxAbs", maxAbs, maxAbsGo, func(f func([]float64) float64, o *operands) { o.keep(f(o.x)) }, math.NaN())
	for _, limit := range []float64{-0.01, -0.5, -100} {
		checkTwins(t, "firstBelow", firstBelow, firstBelowGo, func(f func(signs, x, v []float64, t, limit float64) int, o *operands) {
			o.keep(float64(f(o.x, o.y, o.x, 0.3, limit)))
		}, 0, math.NaN())
	}
	checkTwins(t, "least", least, leastGo, func(f func([]float64) float64, o *operands) { o.keep(f(o.x)) }, math.NaN())
	checkTwins(t, "normalize", normalize, normalizeGo, func(f func(x []float64, low, high float64) float64, o *operands) {
		o.keep(f(o.x, 0, 100), f(o.y, 0, 1e-3), f(o.coef, 100, 200))
	}, 0)
	checkTwins(t, "round", round, roundGo, func(f func([]float32, []float64), o *operands) {
		o.keepRounded(len(o.x), func(dst []float32) { f(dst, o.x) })
	}, minusZero, 1e300)
	checkTwins(t, "lowerLines", lowerLines, lowerLinesGo, func(f func(dst []float32, ticks, least, most []float64, bound float64), o *operands) {
		o.keepRounded(len(o.m), func(dst []float32) { f(dst, o.coef, o.x, o.y, 1.5) })
	}, 0, minusZero)
	checkTwins(t, "leastRatio", leastRatio, leastRatioGo, func(f func(x, y []float64, floor float64) float64, o *operands) {
		o.keep(f(o.x, o.y, -0.5))
	}, -0.5)
	checkTwins(t, "ratioTest", ratioTest, ratioTestGo, func(f func(slack, rates []float64, floor float64) (float64, float64), o *operands) {
		o.keep(f(o.x, o.y, 0.5))
	}, 0, 0, 0, 0, 0, 0, 0.5, -0.5)
	for _, limit := range []float64{0.05, 0.75} {
		checkTwins(t, "advance", advance, advanceGo, func(f func(slack, rates []float64, length, share, limit float64) (uint64, bool), o *operands) {
			n := min(len(o.x), maskBits)
			reached, near := f(o.x[:n], o.y[:n], 0.3, limit/2, limit)
			o.keep(float64(reached>>32), float64(uint32(reached)))
			if near {
				o.keep(1)
			}
		}, 0, minusZero, 0.75)
	}
	checkTwins(t, "copyShort", copyShort, copyShortGo, func(f func(dst, x []float64), o *operands) { f(o.y, o.x) }, minusZero)
	checkTwins(t, "maskAtMost", maskAtMost, maskAtMostGo, func(f func([]float64, float64) uint64, o *operands) {
		mask := f(o.x[:min(len(o.x), maskBits)], 0.25)
		o.keep(float64(mask>>32), float64(uint32(mask)))
	}, 0.25, math.NaN())
}

func TestMatrixRoutinesRoundLikeTheirTwins(t *testing.T) {
	type ofThree = func(a, b, c []float64)
	type ofFour = func(a, b, c, d []float64)
	checkTwins(t, "dots", dots, dotsGo, func(f ofThree, o *operands) { f(o.coef, o.m, o.x) })
	checkTwins(t, "combine", combine, combineGo, func(f ofThree, o *operands) { f(o.y, o.coef, o.m) }, 0)
	checkTwins(t, "addOuter", addOuter, addOuterGo, func(f ofThree, o *operands) { f(o.m, o.coef, o.x[:len(o.x)/Lanes*Lanes]) }, 0, minusZero)
	checkTwins(t, "combineSums", combineSums, combineSumsGo, func(f ofFour, o *operands) {
		n := len(o.x) / Lanes * Lanes
		f(o.x[:n], o.y[:n], o.coef, o.m)
	}, 0)
	checkTwins(t, "backSubstitute", backSubstitute, backSubstituteGo, func(f func(x, r []float64, stride int), o *operands) {
		x := o.coef[:min(len(o.coef), len(o.x))]
		f(x, o.m, len(o.x))
		// Zeros at the end stay zeros, and their columns are passed over.
		clear(x[len(x)*2/3:])
		f(x, o.m, len(o.x))
	}, minusZero)
	for _, kept := range []float64{0, 3, math.Inf(1)} {
		checkTwins(t, "splitDense", splitDense, splitDenseGo, func(f func(rest, coords, q, v, work []float64, kept float64) float64, o *operands) {
			work := make([]float64, len(o.coef))
			o.keep(f(o.y, o.coef, o.m, o.x, work, kept))
			o.keep(f(o.x, o.coef, o.m, o.x, work, kept))
		}, 0, minusZero)
	}
	checkTwins(t, "slopeRange", slopeRange, slopeRangeGo, func(f func(least, most, m []float64, rows []int, mirror []float64, sign, floor float64), o *operands) {
		if n := len(o.x); n > 0 {
			most, whole := guarded(rand.New(rand.NewPCG(1, 1)), n-1)
			rows := rand.New(rand.NewPCG(2, 2)).Perm(len(o.coef))
			f(o.y[:n-1], most, o.m, rows[:len(rows)/2], o.x, float64(1-n%2*2), 0.1)
			o.keep(whole...)
		}
	})
}

func TestAtMostListsIndicesPastOneMask(t *testing.T) {
	x, want := slices.Repeat([]float64{1}, 200), []int{0, 63, 64, 130, 199}
	for _, i := range want {
		x[i] = 0.5
	}
	if got := AtMost(make([]int, len(x)), x, 0.5); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
