package chart

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// Axis describes an axis, whose range follows the data.
type Axis struct {
	Label string
	// Log leaves out the values that are not positive.
	Log bool
	// Whole keeps the ticks on whole numbers.
	Whole bool
	// Ceiling, if positive, is the most that a value can be, and the axis does not pass it.
	Ceiling float64
	// Ticks, if given, replace the automatic ones, and are always in range.
	Ticks []float64
	names map[float64]string
}

// Tick adds to the Ticks one with a label of its own.
func (a *Axis) Tick(value float64, label string) {
	if a.names == nil {
		a.names = map[float64]string{}
	}
	a.names[value] = label
	a.Ticks = slices.Sorted(maps.Keys(a.names))
}

// Percent returns an axis for shares from 0 to 100.
func Percent(label string) Axis { return Axis{Label: label + " (%)", Ceiling: 100} }

const (
	// margin is the fraction of an axis that stays empty at each end.
	margin = 0.05
	// mostTicks keeps labels apart.
	mostTicks = 7
)

func (a Axis) shows(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) && (v > 0 || !a.Log) }

// apply sets up target to show the values.
func (a Axis) apply(target *plot.Axis, values []float64) {
	values = slices.DeleteFunc(slices.Concat(values, a.Ticks), func(v float64) bool { return !a.shows(v) })
	if len(values) == 0 {
		values = []float64{1}
	}
	low, high := slices.Min(values), slices.Max(values)
	signed := low < 0
	if a.Log {
		low, high = widen(math.Log10(low), math.Log10(high), 0.5)
		low, high = math.Pow(10, low), math.Pow(10, high)
	} else {
		low, high = widen(low, high, max(0.05*math.Abs(low), 0.05))
	}
	if low < a.Ceiling && a.Ceiling > 0 {
		high = min(high, a.Ceiling)
		if !signed {
			low = max(low, 0)
		}
	}
	ticks := linearTicks(low, high, a.Whole)
	if a.Log {
		target.Scale, ticks = plot.LogScale{}, logTicks(low, high)
	}
	if len(a.Ticks) > 0 {
		ticks = a.spaced(low, high)
	}
	marks := make(plot.ConstantTicks, len(ticks))
	for i, v := range ticks {
		marks[i] = plot.Tick{Value: v, Label: cmp.Or(a.names[v], tickLabel(v, a.Log))}
	}
	target.Min, target.Max, target.Padding = low, high, 0
	target.Label.Text, target.Label.TextStyle.Font, target.Label.TextStyle.Color, target.Label.Padding = a.Label, sans(10.5), Ink, 4
	target.Tick.Marker, target.Tick.Label.Font, target.Tick.Label.Color, target.Tick.Length = marks, sans(9.5), Ink, 3
}

// spaced returns those of the Ticks whose labels have room between low and high.
func (a Axis) spaced(low, high float64) (kept []float64) {
	place := func(v float64) float64 { return v }
	if a.Log {
		place = math.Log
	}
	for _, v := range a.Ticks {
		if len(kept) == 0 || place(v)-place(kept[len(kept)-1]) >= (place(high)-place(low))/(2*mostTicks) {
			kept = append(kept, v)
		}
	}
	return kept
}

// widen adds the margins, or the given room around a single value.
func widen(low, high, room float64) (float64, float64) {
	if high-low > 1e-6*max(math.Abs(low), math.Abs(high)) {
		room = margin * (high - low)
	}
	return low - room, high + room
}

func linearTicks(low, high float64, whole bool) (ticks []float64) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > mostTicks {
			step *= factor
		}
	}
	if whole {
		step = max(step, 1)
	}
	for i := math.Ceil(low / step); i*step <= high+step*1e-9 && len(ticks) <= mostTicks; i++ {
		ticks = append(ticks, min(i*step, high))
	}
	return ticks
}

func logTicks(low, high float64) (ticks []float64) {
	for _, factors := range [][]float64{{1}, {1, 3}, {1, 2, 5}} {
		ticks = nil
		for power := math.Floor(math.Log10(low)); power <= min(math.Log10(high), 308); power++ {
			for _, factor := range factors {
				if v := factor * math.Pow(10, power); low <= v && v <= high {
					ticks = append(ticks, v)
				}
			}
		}
		if len(ticks) >= 3 {
			return thin(ticks, mostTicks)
		}
	}
	return linearTicks(low, high, false)
}

func thin(ticks []float64, most int) (kept []float64) {
	for i := 0; i < len(ticks); i += (len(ticks) + most - 1) / most {
		kept = append(kept, ticks[i])
	}
	return kept
}

// tickLabel writes small and large numbers with an exponent, and sooner on a logarithmic axis,
// whose labels have little room.
func tickLabel(v float64, log bool) string {
	if v == 0 {
		return "0"
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 7, 64), "e")
	digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	power, _ := strconv.Atoi(exponent)
	if power < -3 || power > 5 || log && power > 3 && len(digits) == 1 {
		return fmt.Sprintf("%se%d", digits, power)
	}
	return strconv.FormatFloat(v, 'g', 8, 64)
}
