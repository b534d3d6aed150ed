package vec

import "math"

// RatioTest takes the slacks of some rows, and the rates at which a step uses them up. A row of slack 0
// is active. If its rate is above −floor the step keeps to it, and that rate is set to 0. The length is
// then [LeastRatio], and worst is the greatest rate that an active row had, or 0 if none is greater.
func RatioTest(slack, rates []float64, floor float64) (length, worst float64) {
	return ratioTest(slack, rates[:len(slack)], floor)
}

func ratioTestGo(slack, rates []float64, floor float64) (length, worst float64) {
	for i, s := range slack {
		if s == 0 && rates[i] > -floor {
			worst, rates[i] = max(worst, rates[i]), 0
		}
	}
	return leastRatioGo(slack, rates, floor), worst
}

// Advance takes a step of the given length: it is [AddScaled] for the rows from first on, and up to
// [AdvanceRows] of them. Where a slack is then at most 0, or at most share times both 1 and its rate, it
// sets that slack to 0 and a bit of reached. near says that some other slack is at most limit.
func Advance(slack, rates []float64, first int, length, share, limit float64) (reached uint64, near bool) {
	end := min(len(slack), first+AdvanceRows)
	if len(slack) < longLength {
		AddScaled(slack[first:end], -length, rates[first:end])
		length = 0
	}
	return advance(slack[first:end], rates[first:end], length, share, limit)
}

// AdvanceRows is the most rows in one call of [Advance].
const AdvanceRows = maskBits

func advanceGo(slack, rates []float64, length, share, limit float64) (reached uint64, near bool) {
	for i, rate := range rates {
		slack[i] = math.FMA(-length, rate, slack[i])
		switch s := slack[i]; {
		case s <= 0 || s <= share && s <= share*rate:
			slack[i], reached = 0, reached|1<<i
		case s <= limit:
			near = true
		}
	}
	return reached, near
}
