package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// The search for a pivot ends after searchLines rows and columns that offer one.
	searchLines = 3
	// A pivot off the diagonal counts so many times its fill, since it spoils a symmetric pattern for later ones.
	offDiagonal = 8
	// A sum below cancelRelTol of its term has cancelled.
	cancelRelTol = 4e-16
)

// kernel eliminates what the singletons leave, by Markowitz's rule.
type kernel struct {
	columns  [][]Entry // first the entries in finished rows, and then the others
	finished []int     // how many the first are
	largest  []float64 // among the others, or −1 if that is not known
	rows     [][]int   // the unfinished columns that have an entry in each row
	nonzeros int       // in unfinished rows and columns

	byColumn, byRow buckets
	entryPool       pool[Entry]
	indexPool       pool[int]
	multipliers     []float64 // of the pivot's column, by row
	seen            []int     // for each row, the last visit that met it
	square          square
}

func (k *kernel) eliminate(ctx context.Context, f *LU, columns [][]Entry, threshold float64) error {
	if len(f.columns) == f.n {
		return nil
	}
	k.load(f, columns)
	for visit, left := 0, f.n-len(f.columns); left > 0; left-- {
		if k.nonzeros+f.lower.Nonzeros()+f.upper.Nonzeros() > MaxFill {
			return ErrFill
		}
		if left%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if left > leastDense && suitsSquare(left, k.nonzeros) {
			return k.square.eliminate(ctx, f, k, threshold)
		}
		i, j, pivot := k.choose(threshold)
		if pivot == 0 {
			return ErrSingular
		}
		first := f.lower.Nonzeros()
		f.pivot(i, j, pivot, k.columns[j])
		lower := f.lower.entries[first:]
		k.byColumn.remove(j)
		k.byRow.remove(i)
		k.nonzeros -= len(lower) + len(k.rows[i])
		for _, l := range lower {
			k.multipliers[l.Index] = l.Value
			k.forget(l.Index, j)
		}
		for _, other := range k.rows[i] {
			if other != j {
				visit++
				f.factorWork += 8 * (len(lower) + len(k.columns[other]) - k.finished[other] + entryWork)
				k.update(other, i, lower, visit)
			}
		}
		for _, l := range lower {
			k.multipliers[l.Index] = 0
			k.byRow.move(l.Index, len(k.rows[l.Index]))
		}
	}
	return nil
}

func (k *kernel) load(f *LU, columns [][]Entry) {
	const spare = 4
	n := f.n
	k.columns, k.rows, k.finished, k.largest = vec.Resize(k.columns, n), vec.Resize(k.rows, n), vec.Resize(k.finished, n), vec.Resize(k.largest, n)
	k.multipliers, k.seen, k.nonzeros = vec.Zeros(k.multipliers, n), vec.Zeros(k.seen, n), 0
	k.byColumn.reset(n)
	k.byRow.reset(n)
	k.entryPool.reset()
	k.indexPool.reset()
	for i, slot := range f.rowSlot {
		if slot < 0 {
			count := f.eliminator.rowCounts[i]
			k.rows[i] = k.indexPool.take(count + spare)
			k.byRow.add(i, count)
		}
	}
	for j, column := range columns {
		if f.columnSlot[j] >= 0 {
			continue
		}
		own, front, back := k.entryPool.take(len(column) + spare)[:len(column)], 0, len(column)
		for _, e := range column {
			if f.rowSlot[e.Index] >= 0 {
				own[front] = e
				front++
			} else {
				back--
				own[back], k.rows[e.Index] = e, append(k.rows[e.Index], j)
			}
		}
		k.columns[j], k.finished[j], k.largest[j] = own, front, -1
		k.byColumn.add(j, len(own)-front)
		k.nonzeros += len(own) - front
	}
}

// choose returns a pivot that causes little fill, or the value 0. It must pass the threshold if it
// changes other entries.
func (k *kernel) choose(threshold float64) (row, column int, pivot float64) {
	least, searched := math.MaxInt, 0
	offer := func(i, j int, value float64, fill int) {
		fill = weighFill(i, j, fill)
		if size := math.Abs(value); (fill < least || fill == least && size > math.Abs(pivot)) && size >= leastPivot &&
			(fill == 0 || size >= threshold*k.largestOf(j)) {
			row, column, pivot, least = i, j, value, fill
		}
	}
	for count := 1; count < len(k.byColumn.heads); count++ {
		for j := k.byColumn.heads[count]; j >= 0; j = k.byColumn.next[j] {
			for _, e := range k.columns[j][k.finished[j]:] {
				offer(e.Index, j, e.Value, (count-1)*(len(k.rows[e.Index])-1))
			}
			searched++
			if pivot != 0 && (searched >= searchLines || least <= (count-1)*(count-1)) {
				return row, column, pivot
			}
		}
		// Rows that offer nothing stay in the list, so only the first few are tried.
		for i, tried := k.byRow.heads[count], 0; i >= 0 && tried < searchLines; i, tried = k.byRow.next[i], tried+1 {
			for _, j := range k.rows[i] {
				live := k.columns[j][k.finished[j]:]
				if fill := (count - 1) * (len(live) - 1); fill < least {
					offer(i, j, live[find(live, i)].Value, fill)
				}
			}
			searched++
			if pivot != 0 && (searched >= searchLines || least <= (count-1)*count) {
				return row, column, pivot
			}
		}
	}
	return row, column, pivot
}

func weighFill(row, column, fill int) int {
	if row != column {
		return offDiagonal * fill
	}
	return fill
}

func find(line []Entry, index int) int {
	at := 0
	for line[at].Index != index {
		at++
	}
	return at
}

func (k *kernel) largestOf(j int) float64 {
	if k.largest[j] < 0 {
		most := 0.0
		for _, e := range k.columns[j][k.finished[j]:] {
			if size := math.Abs(e.Value); size > most {
				most = size
			}
		}
		k.largest[j] = most
	}
	return k.largest[j]
}

// update finishes column j's entry in the pivot's row, and subtracts that multiple of lower.
func (k *kernel) update(j, pivotRow int, lower []Entry, visit int) {
	column, first := k.columns[j], k.finished[j]
	at := first + find(column[first:], pivotRow)
	column[first], column[at] = column[at], column[first]
	scale, before, met := column[first].Value, len(column), 0
	for at := len(column) - 1; at > first && met < len(lower); at-- {
		e := &column[at]
		if k.multipliers[e.Index] == 0 {
			continue
		}
		term := scale * k.multipliers[e.Index]
		e.Value -= term
		k.seen[e.Index] = visit
		met++
		if math.Abs(e.Value) <= cancelRelTol*math.Abs(term) {
			k.forget(e.Index, j)
			*e, column = column[len(column)-1], column[:len(column)-1]
		}
	}
	if met < len(lower) {
		column = k.entryPool.grow(column, len(lower)-met)
		for _, l := range lower {
			if value := -scale * l.Value; k.seen[l.Index] != visit && math.Abs(value) > dropTol*dropTol {
				column = append(column, Entry{l.Index, value})
				k.rows[l.Index] = append(k.indexPool.grow(k.rows[l.Index], 1), j)
			}
		}
	}
	k.columns[j], k.finished[j], k.largest[j] = column, first+1, -1
	k.nonzeros += len(column) - before
	k.byColumn.move(j, len(column)-first-1)
}

func (k *kernel) forget(i, j int) {
	row := k.rows[i]
	row[slices.Index(row, j)] = row[len(row)-1]
	k.rows[i] = row[:len(row)-1]
}
