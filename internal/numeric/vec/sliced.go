package vec

import (
	"cmp"
	"math"
	"slices"
)

// Entry is one non-zero of a sparse row.
type Entry struct {
	Index int
	Value float64
}

// SparseRow is a row whose product goes to entry To of the result.
type SparseRow struct {
	To      int
	Entries []Entry
}

// Sliced is a sparse matrix in the sliced ELLPACK form: rows of like length stand side by side,
// one in each lane, so that short rows cost no branch each.
type Sliced struct {
	slices          []uint32  // for each: the places of its rows, and its number of columns
	indices         []uint32  // for each column of a slice, one in each lane
	values          []float64 // likewise
	inputs, outputs int
}

// Reset leaves no row.
func (m *Sliced) Reset() {
	*m = Sliced{slices: m.slices[:0], indices: m.indices[:0], values: m.values[:0]}
}

// Append adds rows that have different places and are multiplied after all earlier ones. It reorders them.
func (m *Sliced) Append(rows []SparseRow) {
	slices.SortStableFunc(rows, func(a, b SparseRow) int { return cmp.Compare(len(b.Entries), len(a.Entries)) })
	for group := range slices.Chunk(rows, Lanes) {
		var lanes [Lanes]SparseRow
		for lane := range lanes {
			lanes[lane] = group[min(lane, len(group)-1)] // a spare lane repeats a row
			m.slices, m.outputs = append(m.slices, uint32(lanes[lane].To)), max(m.outputs, lanes[lane].To+1)
		}
		longest := group[0].Entries
		m.slices = append(m.slices, uint32(len(longest)))
		for left := len(longest); left > 0; left-- {
			for _, row := range lanes {
				// Zeros go first, since the last entries may wait for the rows just before.
				e := Entry{Index: longest[0].Index}
				if left <= len(row.Entries) {
					e = row.Entries[len(row.Entries)-left]
				}
				m.indices, m.values, m.inputs = append(m.indices, uint32(e.Index)), append(m.values, e.Value), max(m.inputs, e.Index+1)
			}
		}
	}
}

// Dots sets each row's entry of dst to its product with x. If dst is x, a row sees the results of
// those that were appended before it, which makes a triangular solve. An entry of x that is not
// finite may spoil any result.
func (m *Sliced) Dots(dst, x []float64) {
	slicedDots(dst[:m.outputs], x[:m.inputs], m.values, m.indices, m.slices)
}

// AddSliced adds each row's product with x to its entry, and sets that entry of sizes to Σ|aⱼxⱼ|.
func (s *Sums) AddSliced(m *Sliced, x, sizes []float64) {
	slicedSums(s.high[:m.outputs], s.low[:m.outputs], sizes[:m.outputs], x[:m.inputs], m.values, m.indices, m.slices)
}

func slicedDotsGo(dst, x, values []float64, indices, list []uint32) {
	for ; len(list) > 0; list = list[Lanes+1:] {
		var a, b, c, d float64
		for range list[Lanes] {
			v, at := values[:Lanes], indices[:Lanes]
			a, b = math.FMA(v[0], x[at[0]], a), math.FMA(v[1], x[at[1]], b)
			c, d = math.FMA(v[2], x[at[2]], c), math.FMA(v[3], x[at[3]], d)
			values, indices = values[Lanes:], indices[Lanes:]
		}
		dst[list[0]], dst[list[1]], dst[list[2]], dst[list[3]] = a, b, c, d
	}
}

func slicedSumsGo(high, low, sizes, x, values []float64, indices, list []uint32) {
	for ; len(list) > 0; list = list[Lanes+1:] {
		end := Lanes * int(list[Lanes])
		for lane, to := range list[:Lanes] {
			if lane > 0 && to == list[lane-1] {
				break
			}
			sum, size := Sum{high[to], low[to]}, 0.0
			for at := lane; at < end; at += Lanes {
				sum.AddProduct(values[at], x[indices[at]])
				size += math.Abs(float64(values[at] * x[indices[at]]))
			}
			high[to], low[to], sizes[to] = sum.high, sum.low, size
		}
		values, indices = values[end:], indices[end:]
	}
}
