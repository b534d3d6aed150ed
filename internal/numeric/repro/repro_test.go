package repro

import (
	"encoding/binary"
	"hash/crc64"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

// A function draws its arguments, and returns its value.
type function func(rng *rand.Rand) float64

func between(rng *rand.Rand, low, high float64) float64 {
	return low + float64((high-low)*rng.Float64())
}

func on(f func(float64) float64, low, high float64) function {
	return func(rng *rand.Rand) float64 { return f(between(rng, low, high)) }
}

// onPairs gives every other y as a multiple of a half, which takes other paths.
func onPairs(f func(x, y float64) float64) function {
	return func(rng *rand.Rand) float64 {
		return f(between(rng, 1, 11), []float64{between(rng, -9, 9), float64(rng.IntN(41)-20) / 2}[rng.IntN(2)])
	}
}

func part(f func(float64) (float64, float64), i int) func(float64) float64 {
	return func(x float64) float64 {
		sin, cos := f(x)
		return []float64{sin, cos}[i]
	}
}

// Each checksum is that of the library's values on x86-64, with Go 1.26 and gonum 0.17.
func TestFunctionsGiveTheBitsOfX86(t *testing.T) {
	for name, c := range map[string]struct {
		ours, library function
		checksum      uint64
	}{
		"Exp":      {on(Exp, -30, 30), on(math.Exp, -30, 30), 0xb0335517594bc458},
		"Log":      {on(Log, 0, 12), on(math.Log, 0, 12), 0x76d430b991b2664c},
		"Pow":      {onPairs(Pow), onPairs(math.Pow), 0x5ef6e149a5f2cd7a},
		"Hypot":    {onPairs(Hypot), onPairs(math.Hypot), 0xa9199701e44fbbfb},
		"Sin":      {on(part(Sincos, 0), 0, 7), on(part(math.Sincos, 0), 0, 7), 0x975f9b157e85edc8},
		"Cos":      {on(part(Sincos, 1), 0, 7), on(part(math.Sincos, 1), 0, 7), 0x39b5c78f6c7c7f11},
		"Quantile": {on(NormalQuantile, 1e-9, 1), on(mathext.NormalQuantile, 1e-9, 1), 0x6d4f3f56d8466e89},
		"Normal":   {Normal, (*rand.Rand).NormFloat64, 0xbe0cdd2ae831961d},
	} {
		ours, theirs := rand.New(rand.NewPCG(1, 2)), rand.New(rand.NewPCG(1, 2))
		var values []byte
		for range 200_000 {
			got, want := c.ours(ours), c.library(theirs)
			if !(math.Abs(got-want) <= 1e-14*math.Abs(want)) {
				t.Fatalf("%s gives %v, and the library %v", name, got, want)
			}
			values = binary.LittleEndian.AppendUint64(values, math.Float64bits(got))
		}
		if got := crc64.Checksum(values, crc64.MakeTable(crc64.ISO)); got != c.checksum {
			t.Errorf("%s has the checksum %#x", name, got)
		}
	}
}

func TestNormalsAreThoseOfNormal(t *testing.T) {
	ours, single := NewRand(rand.NewPCG(1, 2)), rand.New(rand.NewPCG(1, 2))
	for n := range 300 {
		x := make([]float64, n)
		ours.Normals(x)
		for j, got := range x {
			if want := Normal(single); got != want {
				t.Fatalf("value %d of %d is %v, want %v", j, n, got, want)
			}
		}
		if ours.Uint64() != single.Uint64() {
			t.Fatalf("the streams part after %d values", n)
		}
	}
}
