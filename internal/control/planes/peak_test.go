package planes

import (
	"math"
	"testing"
)

func TestAngleIsTheArcTangent(t *testing.T) {
	for size := 1e-9; size < 2e12; size *= 1.01 {
		for _, height := range []float64{size, -size, 0} {
			if got, want := angle(float32(height), 1.5), math.Atan2(height, 1.5); math.Abs(float64(got)-want) > 1e-6 {
				t.Fatalf("the angle of %g is %g, not %g", height, got, want)
			}
		}
	}
}
