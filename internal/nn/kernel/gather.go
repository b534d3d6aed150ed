package kernel

import (
	"fmt"
	"slices"
)

// Gather implements Device.
func (c *CPU) Gather(dst, x, table Buffer, samples, places, channels int) {
	from, to := places*channels, table.n*channels
	offsets := c.offsetsOf(table, places, channels, int32(from))
	// A row of zeros after the sample stands for every place beyond the edge.
	c.padded = slices.Grow(c.padded[:0], from+channels)[:from+channels]
	clear(c.padded[from:])
	gather := c.loops.gather
	if channels == 1 {
		gather = c.loops.gatherOne
	}
	for s := range samples {
		copy(c.padded, x.host[s*from:][:from])
		gather(dst.host[s*to:][:to], c.padded, offsets, channels)
	}
}

// GatherSum implements Device.
func (c *CPU) GatherSum(dst, x, table Buffer, samples, sources, places, channels int) {
	from, to := sources*channels, places*channels
	offsets := c.offsetsOf(table, sources, channels, -1)
	for s := range samples {
		c.loops.gatherSum(dst.host[s*to:][:to], x.host[s*from:][:from], offsets, table.n/places, places, channels)
	}
}

// offsetsOf checks a table of places and turns it into offsets, with none in place of −1.
func (c *CPU) offsetsOf(table Buffer, places, channels int, none int32) []int32 {
	c.offsets = slices.Grow(c.offsets[:0], table.n)[:table.n]
	for i, entry := range table.host {
		switch place := int(entry); {
		case place == -1:
			c.offsets[i] = none
		case place < 0 || place >= places:
			panic(fmt.Sprintf("kernel: a table names place %d of %d", place, places))
		default:
			c.offsets[i] = int32(place * channels)
		}
	}
	return c.offsets
}

func gatherGo(dst, x []float32, offsets []int32, channels int) {
	for i, at := range offsets {
		copy(dst[i*channels:], x[at:][:channels])
	}
}

func gatherOneGo(dst, x []float32, offsets []int32, _ int) {
	for i, at := range offsets {
		dst[i] = x[at]
	}
}

func gatherSumGo(dst, x []float32, offsets []int32, fan, places, channels int) {
	clear(dst)
	for p := range places {
		out := dst[p*channels:][:channels]
		for _, at := range offsets[p*fan:][:fan] {
			if at < 0 {
				break
			}
			addGo(out, out, x[at:])
		}
	}
}
