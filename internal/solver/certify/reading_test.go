package certify

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestShortDecimalsAreThoseThatStrconvWrites(t *testing.T) {
	rng, found := rand.New(rand.NewPCG(1, 2)), 0
	for range 100_000 {
		length := 1 + rng.IntN(17)
		v, err := strconv.ParseFloat(fmt.Sprintf("%de%d", (1-2*rng.Int64N(2))*(1+rng.Int64N(int64(math.Pow10(length)))), rng.IntN(50)-35), 64)
		if err != nil {
			t.Fatal(err)
		}
		digits, wantPower := digitsOf(nil, v)
		whole, power, ok := shortDecimal(v)
		if !ok {
			if size := math.Abs(v); len(digits) <= typedDigits && size > 1e-9 && size < 1e9 {
				t.Fatalf("%v is short, but was not found", v)
			}
			continue
		}
		found++
		if strconv.FormatInt(whole*int64(signOf(v)), 10) != string(digits) || power != wantPower || len(digits) >= cutDigits {
			t.Fatalf("%v is read as %de%d", v, whole, power)
		}
	}
	if found < 10_000 || isShortDecimal(0) || isShortDecimal(math.Inf(1)) || isShortDecimal(math.NaN()) {
		t.Errorf("%d were found, or a number without digits", found)
	}
}
