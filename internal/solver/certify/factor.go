package certify

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// A pivot is at least pivotThreshold of the largest entry in its row, which bounds the growth of entries.
const pivotThreshold = 0.05

// maxFill bounds the entries that elimination creates, which then take about 2 GB. No basis within the
// dense limits reaches it. Tests lower it.
var maxFill = 20_000_000

// eliminator is the state of a sparse Gaussian elimination.
type eliminator[T number[T]] struct {
	lu[T]
	rows, lower [][]entry[T]
	done        []bool   // for each row
	holders     [][]int  // for each column, the rows that have had an entry in it
	counts      []int    // for each column, its entries in rows that are not done
	singletons  []int    // columns whose count has fallen to 1
	waiting     rowQueue // the rows before end, under each length that they have had
	end         int
	fill        int
	places      []int // for each column, 1 + its place in the row at hand, or 0
}

// factor eliminates rows of n columns, the first `preferred` of them before the others, and leaves
// out each row that depends on those taken. So it does each of the others that has shrunk below leastRest
// of its size. It stops early if ctx ends or the fill passes maxFill.
func factor[T number[T]](ctx context.Context, read func(float64) T, rows [][]lp.Term, preferred, n int, leastRest float64) lu[T] {
	e := eliminator[T]{rows: make([][]entry[T], len(rows)), lower: make([][]entry[T], len(rows)), done: make([]bool, len(rows)),
		holders: make([][]int, n), counts: make([]int, n), places: make([]int, n)}
	e.steps = make([]elimination[T], 0, n)
	e.load(read, rows, preferred)
	for _, end := range []int{preferred, len(rows)} {
		e.queue(end)
		for len(e.steps) < n && !e.tooFull && ctx.Err() == nil {
			row := e.singletonRow(end)
			if row < 0 {
				row = e.shortestRow()
			}
			if row < 0 {
				break
			}
			if row >= preferred && math.Abs(e.rows[row][e.choose(row)].value.float()) < leastRest*largest(rows[row]) {
				e.discard(row)
			} else {
				e.pivot(row)
			}
		}
	}
	return e.lu
}

// load takes the bounds as pivots at once, since most of a basis is bounds and they cause no fill.
func (e *eliminator[T]) load(read func(float64) T, rows [][]lp.Term, preferred int) {
	fixedBy, total := make([]int, len(e.counts)), 0 // 1 + the row
	for i, row := range rows {
		total += len(row)
		if i < preferred && len(row) == 1 && row[0].Value == 1 && fixedBy[row[0].Column] == 0 {
			fixedBy[row[0].Column], e.done[i] = 1+i, true
			e.steps = append(e.steps, elimination[T]{row: i, column: row[0].Column, inverse: read(1)})
		}
	}
	room := make([]entry[T], total)
	e.reserveHolders(rows, total)
	for i, row := range rows {
		if e.done[i] {
			continue
		}
		// The free entries fill the row's room from the front, and the fixed ones from the back.
		free, fixed := 0, len(row)
		for _, t := range row {
			switch value, place := read(t.Value), e.places[t.Column]; {
			case fixedBy[t.Column] > 0:
				fixed--
				room[fixed] = entry[T]{fixedBy[t.Column] - 1, value}
			case place > 0:
				room[place-1].value = sub(room[place-1].value, value.neg())
			default:
				room[free] = entry[T]{t.Column, value}
				free++
				e.places[t.Column] = free
				e.note(i, t.Column)
			}
		}
		e.rows[i], e.lower[i], room = e.compact(room[:free:fixed]), room[fixed:len(row):len(row)], room[len(row):]
	}
	for j, count := range e.counts {
		if count == 1 {
			e.singletons = append(e.singletons, j)
		}
	}
}

// reserveHolders gives each column's list the room for its first rows, out of one allocation.
func (e *eliminator[T]) reserveHolders(rows [][]lp.Term, total int) {
	for _, row := range rows {
		for _, t := range row {
			e.counts[t.Column]++
		}
	}
	room := make([]int, total)
	for j, count := range e.counts {
		e.holders[j], room = room[:0:count], room[count:]
	}
	clear(e.counts)
}

func (e *eliminator[T]) note(row, column int) {
	e.holders[column] = append(e.holders[column], row)
	e.counts[column]++
}

func (e *eliminator[T]) forget(column int) {
	e.counts[column]--
	if e.counts[column] == 1 {
		e.singletons = append(e.singletons, column)
	}
}

// compact removes the zeros of the row at hand, and clears its places.
func (e *eliminator[T]) compact(row []entry[T]) []entry[T] {
	kept := row[:0]
	for _, a := range row {
		e.places[a.index] = 0
		if a.value.isZero() {
			e.forget(a.index)
		} else {
			kept = append(kept, a)
		}
	}
	return kept
}

// singletonRow returns a row before end that is alone in a column where it has a fit pivot, or −1.
func (e *eliminator[T]) singletonRow(end int) int {
	for len(e.singletons) > 0 {
		column := e.singletons[len(e.singletons)-1]
		e.singletons = e.singletons[:len(e.singletons)-1]
		if e.counts[column] != 1 {
			continue
		}
		for _, i := range e.holders[column] {
			if i < end && !e.done[i] && len(e.rows[i]) > 0 && e.counts[e.rows[i][e.choose(i)].index] == 1 {
				return i
			}
		}
	}
	return -1
}

// choose returns the place in a row of the fit pivot whose column is sparsest.
func (e *eliminator[T]) choose(i int) int {
	row, best, most := e.rows[i], 0, 0.0
	for at, a := range row {
		if size := math.Abs(a.value.float()); size > most {
			best, most = at, size
		}
	}
	for at, a := range row {
		if e.counts[a.index] < e.counts[row[best].index] && math.Abs(a.value.float()) >= pivotThreshold*most {
			best = at
		}
	}
	return best
}

func (e *eliminator[T]) pivot(i int) {
	at := e.choose(i)
	pivot := e.rows[i][at]
	step := elimination[T]{i, pivot.index, pivot.value.inverse(), e.lower[i], slices.Delete(e.rows[i], at, at+1)}
	e.steps, e.done[i] = append(e.steps, step), true
	for _, other := range e.holders[step.column] {
		if !e.done[other] && !e.tooFull {
			e.eliminate(other, &step)
			e.tooFull = e.fill > maxFill
		}
	}
	e.counts[step.column] = 0
	for _, a := range step.upper {
		e.forget(a.index)
	}
}

// eliminate takes from row i the multiple of the pivot row that clears the pivot's column.
func (e *eliminator[T]) eliminate(i int, step *elimination[T]) {
	row := e.rows[i]
	at := slices.IndexFunc(row, func(a entry[T]) bool { return a.index == step.column })
	if at < 0 {
		return
	}
	multiplier := mul(row[at].value, step.inverse)
	if len(e.lower[i]) == cap(e.lower[i]) {
		e.lower[i] = slices.Grow(e.lower[i], len(row))
	}
	e.lower[i] = append(e.lower[i], entry[T]{step.row, multiplier})
	row[at] = row[len(row)-1]
	row = row[:len(row)-1]
	for place, a := range row {
		e.places[a.index] = place + 1
	}
	for _, a := range step.upper {
		if e.places[a.index] == 0 {
			row = append(row, entry[T]{index: a.index})
			e.places[a.index] = len(row)
			e.note(i, a.index)
			e.fill++
		}
		target := &row[e.places[a.index]-1].value
		*target = (*target).subMul(multiplier, a.value)
	}
	before := len(e.rows[i])
	e.rows[i] = e.compact(row)
	if i < e.end && len(e.rows[i]) != before {
		heap.Push(&e.waiting, queuedRow{len(e.rows[i]), i})
	}
}
