package sparse

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// No pivot is smaller than leastPivot.
	leastPivot = 1e-15
	// MaxFill is the most nonzeros that the factors may have. They then take about 2 GB.
	MaxFill = 40_000_000
	// Factor spends about as long on a nonzero as a solve does on entryWork of them.
	entryWork = 20
)

// The errors of Factor.
var (
	ErrSingular = errors.New("the matrix is singular to working precision")
	ErrFill     = errors.New("the factors have too many nonzeros")
)

// eliminator is the scratch space of Factor.
type eliminator struct {
	live, liveRows         Matrix // what the unit columns leave of the matrix
	rowCounts, columnCount []int
	singletons             []int // a column j, or a row i as n + i
	kernel                 kernel
}

// Factor factors the matrix with these columns, none of which may name a row twice. A pivot that is no
// singleton is at least threshold times the largest entry of its column: 0.1 is usual, and 1 the most stable.
func (f *LU) Factor(ctx context.Context, columns [][]Entry, threshold float64) error {
	n := len(columns)
	f.n, f.columns, f.inverses, f.lowerPlaces = n, slices.Grow(f.columns[:0], n), vec.Resize(f.inverses, n), f.lowerPlaces[:0]
	f.rowSlot, f.columnSlot = vec.Resize(f.rowSlot, n), vec.Resize(f.columnSlot, n)
	for i := range n {
		f.rowSlot[i], f.columnSlot[i] = -1, -1
	}
	f.lower.Reset()
	f.upper.Reset()
	f.upper.Reserve(n, 2*n)
	f.lower.Reserve(n/2, n)
	f.tail.places = f.tail.places[:0]
	f.factorWork, f.updateWork = 0, 0

	for j, column := range columns {
		if len(column) == 1 && f.rowSlot[column[0].Index] < 0 && math.Abs(column[0].Value) >= leastPivot {
			f.upper.EndLine()
			f.open(column[0].Index, j, column[0].Value)
		}
	}
	f.takeSingletons(columns)
	if err := f.eliminator.kernel.eliminate(ctx, f, columns, threshold); err != nil {
		return err
	}
	f.prepareSolves()
	f.prepareUpdates()
	f.factorWork += entryWork * (2*n + f.lower.Nonzeros() + f.upper.Nonzeros())
	return nil
}

// open gives the next slot to a pivot.
func (f *LU) open(row, column int, pivot float64) {
	f.rowSlot[row], f.columnSlot[column] = len(f.columns), len(f.columns)
	f.columns, f.inverses[column] = append(f.columns, column), 1/pivot
}

// pivot writes column j into the factors: to U the entries in rows that have had their pivots, and
// to L the others.
func (f *LU) pivot(row, j int, pivot float64, column []Entry) {
	before := f.lower.Nonzeros()
	for _, e := range column {
		if slot := f.rowSlot[e.Index]; slot >= 0 {
			f.upper.Add(slot, e.Value)
		} else if e.Index != row {
			f.lower.Add(e.Index, e.Value/pivot)
		}
	}
	f.upper.EndLine()
	if f.lower.Nonzeros() > before {
		f.lower.EndLine()
		f.lowerPlaces = append(f.lowerPlaces, j)
	}
	f.open(row, j, pivot)
}

// takeSingletons pivots on entries that are alone in their row or column, which changes no others.
func (f *LU) takeSingletons(columns [][]Entry) {
	e, n := &f.eliminator, f.n
	e.live.Reset()
	e.live.Reserve(n, 2*n)
	for j, column := range columns {
		if f.columnSlot[j] < 0 {
			for _, a := range column {
				if f.rowSlot[a.Index] < 0 {
					e.live.entries = append(e.live.entries, a)
				}
			}
		}
		e.live.EndLine()
	}
	e.liveRows.Transpose(&e.live, n)
	e.rowCounts, e.columnCount, e.singletons = vec.Resize(e.rowCounts, n), vec.Resize(e.columnCount, n), e.singletons[:0]
	for i := range n {
		e.columnCount[i], e.rowCounts[i] = len(e.live.Line(i)), len(e.liveRows.Line(i))
		if e.columnCount[i] == 1 {
			e.singletons = append(e.singletons, i)
		}
		if e.rowCounts[i] == 1 {
			e.singletons = append(e.singletons, n+i)
		}
	}
	for at := 0; at < len(e.singletons); at++ {
		i, j, pivot := f.singleton(e.singletons[at])
		if math.Abs(pivot) < leastPivot {
			continue
		}
		f.pivot(i, j, pivot, columns[j])
		for _, a := range e.live.Line(j) {
			e.rowCounts[a.Index]--
			if e.rowCounts[a.Index] == 1 {
				e.singletons = append(e.singletons, n+a.Index)
			}
		}
		for _, a := range e.liveRows.Line(i) {
			e.columnCount[a.Index]--
			if e.columnCount[a.Index] == 1 {
				e.singletons = append(e.singletons, a.Index)
			}
		}
	}
}

// singleton returns the one entry that is left in a listed row or column, or the value 0.
func (f *LU) singleton(listed int) (row, column int, value float64) {
	if i := listed - f.n; i >= 0 && f.rowSlot[i] < 0 {
		for _, a := range f.eliminator.liveRows.Line(i) {
			if f.columnSlot[a.Index] < 0 {
				return i, a.Index, a.Value
			}
		}
	} else if i < 0 && f.columnSlot[listed] < 0 {
		for _, a := range f.eliminator.live.Line(listed) {
			if f.rowSlot[a.Index] < 0 {
				return a.Index, listed, a.Value
			}
		}
	}
	return 0, 0, 0
}
