// Package sparse holds sparse matrices, and an LU factorisation whose columns can be
// replaced one at a time. It knows nothing of linear programs.
//
// [LU.Factor] takes singletons first. Then it pivots by Markowitz's rule with a threshold, on lists
// (kernel.go) and, as these fill up, on a square with bit patterns (square.go). It ends with dense
// elimination once little sparsity is left (dense.go). [LU.Replace] is the update of Forrest and Tomlin
// (1972). Memory grows with the nonzeros of the matrix and its factors.
package sparse

import (
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Entry is one nonzero of a row or a column.
type Entry struct {
	Index int
	Value float64
}

// The solves spend their time in the loops below, which take four entries at a turn. They leave at least
// one, since slicing to what may be the end costs three more instructions.

// Dot returns ⟨line,x⟩.
func Dot(line []Entry, x []float64) float64 {
	var even, odd float64 // two sums, so that neither waits for the other
	for ; len(line) > 4; line = line[4:] {
		even += float64(line[0].Value*x[line[0].Index]) + float64(line[1].Value*x[line[1].Index])
		odd += float64(line[2].Value*x[line[2].Index]) + float64(line[3].Value*x[line[3].Index])
	}
	for _, e := range line {
		even += float64(e.Value * x[e.Index])
	}
	return even + odd
}

// AddScaled adds scale·line to x.
func AddScaled(x []float64, scale float64, line []Entry) {
	for ; len(line) > 4; line = line[4:] {
		x[line[0].Index] += float64(scale * line[0].Value)
		x[line[1].Index] += float64(scale * line[1].Value)
		x[line[2].Index] += float64(scale * line[2].Value)
		x[line[3].Index] += float64(scale * line[3].Value)
	}
	for _, e := range line {
		x[e.Index] += float64(scale * e.Value)
	}
}

// Matrix is a list of lines, which may be rows or columns. The zero value has none.
type Matrix struct {
	entries []Entry
	starts  []int // of each line, and of the one being written
}

// Reset removes all lines, and keeps their memory. Call it before the first Add.
func (m *Matrix) Reset() { m.entries, m.starts = m.entries[:0], append(m.starts[:0], 0) }

// Reserve makes room for this many more lines and entries.
func (m *Matrix) Reserve(lines, entries int) {
	m.starts, m.entries = slices.Grow(m.starts, lines), slices.Grow(m.entries, entries)
}

// Add appends an entry to the line being written.
func (m *Matrix) Add(index int, value float64) { m.entries = append(m.entries, Entry{index, value}) }

// EndLine ends the line being written.
func (m *Matrix) EndLine() { m.starts = append(m.starts, len(m.entries)) }

// Lines returns the number of ended lines.
func (m *Matrix) Lines() int { return len(m.starts) - 1 }

// Nonzeros returns the number of entries.
func (m *Matrix) Nonzeros() int { return len(m.entries) }

// Line returns line i, whose values the caller may change.
func (m *Matrix) Line(i int) []Entry { return m.entries[m.starts[i]:m.starts[i+1]] }

// Transpose sets m to the transpose of a matrix whose indices are below n.
func (m *Matrix) Transpose(of *Matrix, n int) {
	m.entries = vec.Resize(m.entries, len(of.entries))
	starts := vec.Zeros(m.starts, n+2)
	for _, e := range of.entries {
		starts[e.Index+2]++
	}
	for i := range n {
		starts[i+2] += starts[i+1]
	}
	for i := range of.Lines() {
		for _, e := range of.Line(i) {
			m.entries[starts[e.Index+1]] = Entry{i, e.Value}
			starts[e.Index+1]++
		}
	}
	m.starts = starts[:n+1]
}
