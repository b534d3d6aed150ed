package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomRows gives k rows over n columns, some empty, in a shuffled order of places.
func randomRows(k, n int) (rows []SparseRow, m *Sliced) {
	rng := rand.New(rand.NewPCG(uint64(k), uint64(n)))
	for _, to := range rng.Perm(k) {
		row := SparseRow{To: to}
		for _, j := range rng.Perm(n)[:rng.IntN(min(n, 7)+1)] {
			row.Entries = append(row.Entries, Entry{j, rng.NormFloat64()})
		}
		rows = append(rows, row)
	}
	m = new(Sliced)
	m.Append(slices.Clone(rows[:k/3]))
	m.Append(slices.Clone(rows[k/3:]))
	return rows, m
}

func TestSlicedRoutinesRoundLikeTheirTwins(t *testing.T) {
	checkTwins(t, "slicedDots", slicedDots, slicedDotsGo, func(f func(dst, x, values []float64, indices, list []uint32), o *operands) {
		_, m := randomRows(len(o.coef), len(o.x))
		f(o.coef, o.x, m.values, m.indices, m.slices)
	}, 0, minusZero)
	checkTwins(t, "slicedSums", slicedSums, slicedSumsGo, func(f func(high, low, sizes, x, values []float64, indices, list []uint32), o *operands) {
		_, m := randomRows(len(o.coef), len(o.x))
		low, sizes := make([]float64, len(o.coef)), make([]float64, len(o.coef))
		f(o.coef, low, sizes, o.x, m.values, m.indices, m.slices)
		o.keep(slices.Concat(low, sizes)...)
	}, 0)
}

func TestSlicedProductsAreThoseOfTheRows(t *testing.T) {
	for k := range 14 {
		rows, m := randomRows(k, 9)
		o, plain, sizes := newOperands(k, 9, nil), make([]float64, k), make([]float64, k)
		var sums Sums
		sums.Begin(k, o.coef)
		sums.AddSliced(m, o.x, sizes)
		m.Dots(plain, o.x)
		for _, row := range rows {
			sum, product, size := SumOf(o.coef[row.To]), 0.0, 0.0
			for _, e := range row.Entries {
				sum.AddProduct(e.Value, o.x[e.Index])
				product, size = math.FMA(e.Value, o.x[e.Index], product), size+math.Abs(float64(e.Value*o.x[e.Index]))
			}
			if plain[row.To] != product || sums.Value(row.To) != sum.Value() || sizes[row.To] != size {
				t.Fatalf("row %d of %d: %v, %v and %v, want %v, %v and %v", row.To, k, plain[row.To], sums.Value(row.To), sizes[row.To], product, sum.Value(), size)
			}
		}
	}
}

func TestLaterRowsSeeEarlierResults(t *testing.T) {
	var m Sliced
	m.Append([]SparseRow{{1, []Entry{{1, 1}, {0, 2}}}})
	m.Append([]SparseRow{{2, []Entry{{1, 10}}}})
	x := []float64{3, 1, 0}
	m.Dots(x, x)
	if want := []float64{3, 7, 70}; !slices.Equal(x, want) {
		t.Errorf("got %v, want %v", x, want)
	}
}
