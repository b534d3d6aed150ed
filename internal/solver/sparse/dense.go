package sparse

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// eliminateDense finishes the factors by Gaussian elimination with partial pivoting.
func (k *kernel) eliminateDense(ctx context.Context, f *LU) error {
	var rows, columns []int
	places := k.seen
	for i := range f.n {
		if f.rowSlot[i] < 0 {
			places[i], rows = len(rows), append(rows, i)
		}
	}
	for _, j := range k.byColumn.heads {
		for ; j >= 0; j = k.byColumn.next[j] {
			columns = append(columns, j) // the sparsest first
		}
	}
	n := len(rows)
	if n*n+f.Nonzeros() > MaxFill {
		return ErrFill
	}
	k.dense = vec.Zeros(k.dense, n*n)
	for c, j := range columns {
		for _, e := range k.columns[j][k.finished[j]:] {
			k.dense[c*n+places[e.Index]] = e.Value
		}
	}
	var entries []Entry
	for c, j := range columns {
		column, best := k.dense[c*n:][:n], c
		for r := c; r < n; r++ {
			if math.Abs(column[r]) > math.Abs(column[best]) {
				best = r
			}
		}
		pivot := column[best]
		if !(math.Abs(pivot) >= leastPivot) {
			return ErrSingular
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		rows[c], rows[best], column[c], column[best] = rows[best], rows[c], pivot, column[c]
		for at := (c + 1) * n; at < n*n; at += n {
			other := k.dense[at:][:n]
			other[c], other[best] = other[best], other[c]
			if other[c] != 0 {
				vec.AddScaled(other[c+1:], -other[c]/pivot, column[c+1:])
			}
		}
		entries = append(entries[:0], k.columns[j][:k.finished[j]]...)
		for r, v := range column {
			if math.Abs(v) > dropTol*dropTol {
				entries = append(entries, Entry{rows[r], v})
			}
		}
		f.pivot(rows[c], j, pivot, entries)
	}
	f.factorWork += n * n * n / 8
	return nil
}
