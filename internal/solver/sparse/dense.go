package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// denseTail is the last corner of the factors, where too little sparsity was left to be worth keeping.
type denseTail struct {
	places []int     // of its pivots
	values []float64 // by columns, with U above the diagonal and L below
	x      []float64
}

func (d *denseTail) size() int { return len(d.places) }

func (d *denseTail) column(c int) []float64 { return d.values[c*d.size():][:d.size()] }

// gather copies the tail's part of a vector to d.x, and reports whether it is not all zeros.
func (d *denseTail) gather(from []float64) bool {
	var seen uint64
	for c, place := range d.places {
		d.x[c] = from[place]
		seen |= math.Float64bits(from[place])
	}
	return seen != 0
}

func (d *denseTail) scatter(to []float64) {
	for c, place := range d.places {
		to[place] = d.x[c]
	}
}

// forward solves with L, and reports whether there was anything to solve.
func (d *denseTail) forward(x []float64) bool {
	if !d.gather(x) {
		return false
	}
	for c := range d.size() - 1 {
		if v := d.x[c]; isLarge(v) {
			vec.AddScaled(d.x[c+1:], -v, d.column(c)[c+1:])
		}
	}
	d.scatter(x)
	return true
}

// backward solves with U.
func (d *denseTail) backward(x []float64) {
	if !d.gather(x) {
		return
	}
	for c := d.size() - 1; c > 0; c-- {
		if v := d.x[c]; isLarge(v) {
			vec.AddScaled(d.x[:c], -v, d.column(c))
		}
	}
	d.scatter(x)
}

// retireInTail goes on with [LU.retire] from these weights, which it clears. old is negative before the tail.
func (f *LU) retireInTail(old int, weights []float64) {
	d, first := &f.tail, max(old, 0)
	if old >= 0 {
		clear(d.column(old)[:old])
		weights[old] = 1
	}
	for first < len(weights) && weights[first] == 0 {
		first++
	}
	for c := max(first, old+1); c < len(weights); c++ {
		j := d.places[c]
		if f.places[j] != j {
			weights[c] = 0
			continue
		}
		weights[c] -= vec.Dot(weights[first:c], d.column(c)[first:])
		if isLarge(weights[c]) {
			f.combined.Add(j, weights[c])
		}
	}
	clear(weights)
}

// eliminateDense finishes the factors by Gaussian elimination with partial pivoting.
func (q *square) eliminateDense(ctx context.Context, f *LU, k *kernel) error {
	d, n, columns := &f.tail, len(q.rows.waiting), q.columns.waiting
	slices.SortStableFunc(columns, func(a, b int) int { return q.columns.counts[a] - q.columns.counts[b] })
	d.values, d.x = vec.Resize(d.values, n*n), vec.Resize(d.x, n)
	rows := q.rows.waiting
	for at, c := range columns {
		d.places = append(d.places, q.columns.names[c])
		from, to := q.column(c), d.values[at*n:][:n]
		for i, r := range rows {
			to[i] = from[r]
		}
	}
	if err := d.eliminate(ctx, rows); err != nil {
		return err
	}
	for c, j := range d.places {
		column := d.column(c)
		f.pivot(q.rows.names[rows[c]], j, column[c], q.finishedEntries(k, columns[c]))
		d.x[c] = f.inverses[j]
		for r, inverse := range d.x[:c] {
			column[r] *= inverse
		}
	}
	f.factorWork += n*n*n/12 + 4*n*n
	return nil
}

// eliminate factors values in place, and swaps rows as it swaps theirs. It works on a few columns at
// a time, which stay in the cache while the finished ones pass by.
func (d *denseTail) eliminate(ctx context.Context, rows []int) error {
	const panel = 16
	n := d.size()
	for first := 0; first < n; first += panel {
		if err := ctx.Err(); err != nil {
			return err
		}
		end := min(first+panel, n)
		for c := range end {
			if c >= first && !d.pivot(c, rows) {
				return ErrSingular
			}
			lower := d.column(c)[c+1:]
			for other := max(first, c+1); other < end; other++ {
				if column := d.column(other); column[c] != 0 {
					vec.AddScaled(column[c+1:], -column[c], lower)
				}
			}
		}
	}
	return nil
}

// pivot swaps the largest entry that is left of column c to the diagonal, and reports whether it will do.
func (d *denseTail) pivot(c int, rows []int) bool {
	column, best := d.column(c), c
	most := vec.MaxAbs(column[c:])
	for best < len(column)-1 && math.Abs(column[best]) != most {
		best++
	}
	if best != c {
		rows[c], rows[best] = rows[best], rows[c]
		for at := 0; at < len(d.values); at += len(column) {
			d.values[at+c], d.values[at+best] = d.values[at+best], d.values[at+c]
		}
	}
	vec.Scale(column[c+1:], 1/column[c])
	return math.Abs(column[c]) >= leastPivot
}
