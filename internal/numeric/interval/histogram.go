package interval

import (
	"maps"
	"math"
	"slices"
)

// binBits leaves 10 bits of the mantissa.
const binBits = 42

// A Histogram gives the mean and the quantiles of any number of values ≥ 0 in bounded memory. The zero value is empty.
type Histogram struct {
	bins  map[uint64]bin
	count int
	sum   float64
}

// A bin holds the values that differ only in their last binBits bits.
type bin struct {
	count   int
	largest float64
}

// Add counts a value.
func (h *Histogram) Add(value float64) {
	if h.bins == nil {
		h.bins = map[uint64]bin{}
	}
	key := math.Float64bits(value) >> binBits
	b := h.bins[key]
	h.bins[key] = bin{b.count + 1, max(b.largest, value)}
	h.count, h.sum = h.count+1, h.sum+value
}

// Mean is 0 if there are no values.
func (h *Histogram) Mean() float64 { return h.sum / float64(max(h.count, 1)) }

// Percentile is by nearest rank, and at most 0.1% too high. It is 0 if there are no values.
func (h *Histogram) Percentile(percent int) (value float64) {
	rank := (percent*h.count + 99) / 100
	for _, key := range slices.Sorted(maps.Keys(h.bins)) {
		if rank > 0 {
			value, rank = h.bins[key].largest, rank-h.bins[key].count
		}
	}
	return value
}
