package sparse

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A multiplier, or an entry of U over its pivot, is dropped below negligible.
	negligible = 1e-16
	// Dense elimination takes over when denseFill of the rest is filled, if that has more than leastDense rows.
	denseFill, leastDense = 0.6, 8
	// Vector instructions go through vectorGain dense entries in the time of one sparse entry.
	vectorGain = 5
)

// suitsSquare reports whether a square eliminates the rest of a matrix faster than lists do. It must not
// take much more memory, and it pays only where lines are long.
func suitsSquare(size, nonzeros int) bool {
	const full, filling, longLine, largest = 0.3, 0.04, 16, 4000
	fill := float64(nonzeros) / (float64(size) * float64(size))
	return fill > full || fill > filling && nonzeros > longLine*size && size <= largest
}

// square goes on with Markowitz's rule once the kernel is small or filling up. It stores all entries, zero or
// not, and their pattern as bits, so that no entry has to be searched for.
type square struct {
	size          int
	rows, columns side
	values        []float64 // by columns
	nonzeros      int       // in the pattern of the live rows and columns

	lower       []Entry // the multipliers of the pivot's column
	multipliers []float64
	entries     []Entry
	positions   []int
}

func (q *square) column(c int) []float64 { return q.values[c*q.size:][:q.size] }

func (q *square) load(f *LU, k *kernel) {
	q.rows.names, q.columns.names = q.rows.names[:0], q.columns.names[:0]
	positions := k.seen
	for i := range f.n {
		if f.rowSlot[i] < 0 {
			positions[i], q.rows.names = len(q.rows.names), append(q.rows.names, i)
		}
		if f.columnSlot[i] < 0 {
			q.columns.names = append(q.columns.names, i)
		}
	}
	q.rows.reset()
	q.columns.reset()
	q.size, q.nonzeros = len(q.rows.names), k.nonzeros
	q.values, q.multipliers = vec.Zeros(q.values, q.size*q.size), vec.Zeros(q.multipliers, q.size)
	for c, j := range q.columns.names {
		column, pattern := q.column(c), q.columns.pattern(c)
		for _, e := range k.columns[j][k.finished[j]:] {
			r := positions[e.Index]
			column[r] = e.Value
			setBit(pattern, r)
			setBit(q.rows.pattern(r), c)
			q.rows.counts[r]++
			q.columns.counts[c]++
		}
	}
}

func (q *square) eliminate(ctx context.Context, f *LU, k *kernel, threshold float64) error {
	left := f.n - len(f.columns)
	if left*left+f.lower.Nonzeros()+f.upper.Nonzeros() > MaxFill {
		return ErrFill
	}
	q.load(f, k)
	f.factorWork += left * left
	for ; left > 0; left-- {
		if left > leastDense && float64(q.nonzeros) > denseFill*float64(left)*float64(left) {
			return q.eliminateDense(ctx, f, k)
		}
		if left%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r, c := q.choose(threshold)
		if r < 0 {
			return ErrSingular
		}
		q.pivot(f, k, r, c)
	}
	return nil
}

// choose returns the better of two pivots, or the row −1: the best of the shortest column, and that of the
// shortest column in the shortest row.
func (q *square) choose(threshold float64) (r, c int) {
	c = q.columns.shortest()
	r, fill := q.chooseIn(c, threshold)
	short := q.rows.shortest()
	if count := q.rows.counts[short]; r < 0 || fill <= (count-1)*(q.columns.counts[c]-1) {
		return r, c
	}
	q.positions = appendBits(q.positions[:0], q.rows.pattern(short), q.columns.live, 0)
	other := -1
	for _, candidate := range q.positions {
		if other < 0 || q.fill(short, candidate) < q.fill(short, other) {
			other = candidate
		}
	}
	if other >= 0 && q.fill(short, other) < fill {
		if row, less := q.chooseIn(other, threshold); less < fill {
			return row, other
		}
	}
	return r, c
}

func (q *square) fill(r, c int) int {
	return weighFill(q.rows.names[r], q.columns.names[c], (q.rows.counts[r]-1)*(q.columns.counts[c]-1))
}

// chooseIn returns the row of column c's pivot with the least fill, or −1.
func (q *square) chooseIn(c int, threshold float64) (best, least int) {
	q.positions = appendBits(q.positions[:0], q.columns.pattern(c), q.rows.live, 0)
	column, largest, pivot := q.column(c), 0.0, 0.0
	for _, r := range q.positions {
		if size := math.Abs(column[r]); size > largest {
			largest = size
		}
	}
	best, least = -1, math.MaxInt
	for _, r := range q.positions {
		fill, size := q.fill(r, c), math.Abs(column[r])
		if (fill < least || fill == least && size > pivot) && size >= leastPivot && size >= threshold*largest {
			best, least, pivot = r, fill, size
		}
	}
	return best, least
}

// finishedEntries returns what column c has in rows that have had their pivots.
func (q *square) finishedEntries(k *kernel, c int) []Entry {
	j, column := q.columns.names[c], q.column(c)
	q.entries = append(q.entries[:0], k.columns[j][:k.finished[j]]...)
	q.positions = appendBits(q.positions[:0], q.columns.pattern(c), q.rows.live, math.MaxUint64)
	for _, r := range q.positions {
		if column[r] != 0 {
			q.entries = append(q.entries, Entry{q.rows.names[r], column[r]})
		}
	}
	return q.entries
}

func (q *square) pivot(f *LU, k *kernel, r, c int) {
	column, entries := q.column(c), q.finishedEntries(k, c)
	pivot := column[r]
	q.rows.finish(r)
	q.columns.finish(c)
	q.nonzeros -= q.columns.counts[c]
	q.lower = q.lower[:0]
	clear(q.rows.crossing)
	q.positions = appendBits(q.positions[:0], q.columns.pattern(c), q.rows.live, 0)
	for _, row := range q.positions {
		if multiplier := column[row] / pivot; math.Abs(multiplier) > negligible {
			q.lower, entries = append(q.lower, Entry{row, multiplier}), append(entries, Entry{q.rows.names[row], column[row]})
			q.multipliers[row] = multiplier
			setBit(q.rows.crossing, row)
		} else {
			q.rows.counts[row]--
		}
	}
	f.pivot(q.rows.names[r], q.columns.names[c], pivot, entries)
	q.entries = entries

	clear(q.columns.crossing)
	q.positions = appendBits(q.positions[:0], q.rows.pattern(r), q.columns.live, 0)
	for _, other := range q.positions {
		column := q.column(other)
		if !(math.Abs(column[r]) > negligible*math.Abs(pivot)) {
			column[r], q.nonzeros = 0, q.nonzeros-1
			q.columns.counts[other]--
			continue
		}
		if vectorGain*len(q.lower) > q.size {
			vec.AddScaled(column, -column[r], q.multipliers)
		} else {
			AddScaled(column, -column[r], q.lower)
		}
		setBit(q.columns.crossing, other)
		q.nonzeros += q.columns.merge(other, &q.rows)
	}
	for _, l := range q.lower {
		q.rows.merge(l.Index, &q.columns)
		q.multipliers[l.Index] = 0
	}
	f.factorWork += 4*len(q.rows.waiting) + len(q.positions)*(min(len(q.lower), q.size/vectorGain)+4*len(q.rows.live)+2*entryWork)
}
