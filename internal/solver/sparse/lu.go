package sparse

import "math"

const (
	// A value below dropTol, in a solve whose right side is of unit size, is taken for cancellation.
	dropTol = 1e-14
	// An update is refused if two ways to compute its pivot differ by more than updateRelTol.
	updateRelTol = 1e-7
	// maxUpdates bounds the rounding that updates can gather.
	maxUpdates = 400
)

// LU factors a square matrix B whose entries are of about unit size. The zero value is ready for Factor.
//
// Each pivot has a slot, its place in the order of elimination, and the factors are indexed by slots.
// An update retires the slot of the old column and opens a new last one, so nothing is ever deleted:
// a retired slot has the inverse pivot 0, which silences its row and its column.
type LU struct {
	n, units   int       // the first slots, this many, are columns of the identity up to a factor
	rowSlot    []int     // the slot that each row had in Factor
	columnSlot []int     // the slot of each column
	columns    []int     // the column of each slot
	inverses   []float64 // of each slot's pivot

	lower      Matrix // the columns of L that are not empty
	lowerSlots []int
	upper      Matrix // the columns of U, without the pivots
	upperRows  Matrix // the rows of its first n columns
	combined   Matrix // for each update, the combination of earlier rows that is its new row

	work  []float64 // zero between calls
	spike []Entry   // the last loaded column, as a column of U

	factorWork, updateWork int // operations in Factor, and those that updates have added to solves since
	eliminator             eliminator
}

// Updates returns the number of columns replaced since Factor.
func (f *LU) Updates() int { return len(f.columns) - f.n }

// Nonzeros returns the size of the factors.
func (f *LU) Nonzeros() int {
	return len(f.columns) + f.lower.Nonzeros() + f.upper.Nonzeros() + f.combined.Nonzeros()
}

// Stale reports whether the updates have cost as much as a new factorisation would. It counts
// operations, not time, so that results can be repeated.
func (f *LU) Stale() bool { return f.Updates() >= maxUpdates || f.updateWork > f.factorWork }

// Solve sets x to B⁻¹·column, and loads the column for Replace.
func (f *LU) Solve(x *Vector, column []Entry) {
	f.forward(column)
	x.Clear()
	work, inverses, columns := f.work[:len(f.inverses)], f.inverses, f.columns[:len(f.inverses)]
	starts, entries := f.upper.starts, f.upper.entries
	values, places, count := x.Values, x.Places[:cap(x.Places)], 0
	for slot := len(work) - 1; slot >= f.units; slot-- {
		v := work[slot]
		if math.Float64bits(v) == 0 {
			continue
		}
		work[slot] = 0
		v *= inverses[slot]
		if !isLarge(v) {
			continue
		}
		values[columns[slot]], places[count] = v, columns[slot]
		count++
		AddScaled(work, -v, entries[starts[slot]:starts[slot+1]])
	}
	// Nothing depends on the unit columns, so they are listed without a branch.
	first := count
	for slot, v := range work[:f.units] {
		places[count] = slot
		count += btoi(isLarge(v * inverses[slot]))
	}
	for at, slot := range places[first:count] {
		values[columns[slot]], places[first+at] = work[slot]*inverses[slot], columns[slot]
	}
	clear(work[:f.units])
	x.Places = places[:count]
}

// isLarge reports whether |v| > dropTol, or v is NaN. It compares bits, which is faster.
func isLarge(v float64) bool { return math.Float64bits(v)<<1 > math.Float64bits(dropTol)<<1 }

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Load prepares Replace for a column whose solution the caller has already.
func (f *LU) Load(column []Entry) {
	f.forward(column)
	clear(f.work[:len(f.inverses)])
}

// forward leaves in work the column after all row operations, and a copy in spike.
func (f *LU) forward(column []Entry) {
	work := f.work[:len(f.inverses)]
	for _, e := range column {
		work[f.rowSlot[e.Index]] = e.Value
	}
	for i, slot := range f.lowerSlots {
		if v := work[slot]; isLarge(v) {
			AddScaled(work, -v, f.lower.Line(i))
		}
	}
	for i := range f.Updates() {
		line := f.combined.Line(i)
		work[f.n+i] = Dot(line, work)
		work[line[0].Index] = 0
	}
	spike, count := f.spike[:len(work)], 0
	for slot, v := range work {
		spike[count] = Entry{slot, v}
		count += btoi(isLarge(v))
	}
	f.spike = spike[:count]
}

// Replace puts the loaded column in the place of column j. pivot is entry j of its solution. If
// Replace reports false, rounding has spoilt the factors, and Factor must be called.
//
// The new column goes last in U, and so does the old pivot's row, after later rows have cleared it.
// Their weights v solve vᵀU = 0 in the later columns. The determinant changes by the factor pivot,
// which checks the new diagonal entry ⟨v,spike⟩.
func (f *LU) Replace(j int, pivot float64) bool {
	old, work := f.columnSlot[j], f.work[:len(f.inverses)]
	want, first := pivot/f.inverses[old], f.combined.Nonzeros()
	f.combined.Add(old, 1)
	if old < f.n {
		AddScaled(work, -1, f.upperRows.Line(old))
		for slot := max(old+1, f.units); slot < f.n; slot++ {
			if math.Float64bits(work[slot]) == 0 {
				continue
			}
			v := work[slot] * f.inverses[slot]
			work[slot] = 0
			if math.Abs(v) > dropTol {
				work[slot] = v
				f.combined.Add(slot, v)
				AddScaled(work, -v, f.upperRows.Line(slot))
			}
		}
	}
	work[old] = 1
	for slot := max(f.n, old+1); slot < len(work); slot++ {
		if f.inverses[slot] == 0 {
			continue
		}
		if v := -Dot(f.upper.Line(slot), work) * f.inverses[slot]; math.Abs(v) > dropTol {
			work[slot] = v
			f.combined.Add(slot, v)
		}
	}
	f.combined.EndLine()
	diagonal := Dot(f.spike, work)
	for _, e := range f.combined.entries[first:] {
		work[e.Index] = 0
	}

	f.upper.entries = append(f.upper.entries, f.spike...)
	f.upper.EndLine()
	f.inverses[old], f.columnSlot[j] = 0, len(f.columns)
	f.inverses, f.columns = append(f.inverses, 1/diagonal), append(f.columns, j)
	f.updateWork += f.combined.Nonzeros() + f.upper.Nonzeros() - f.upperRows.Nonzeros()
	return math.Abs(diagonal-want) < updateRelTol*math.Abs(want)
}
