package sparse

import (
	"math"
	"math/bits"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// An update is refused if two ways to compute its pivot differ by more than updateRelTol.
	updateRelTol = 1e-7
	// maxUpdates bounds the rounding that updates can gather.
	maxUpdates = 400
	// New factors are due when updates have cost staleWork times their count of operations, which leaves
	// out the caller's refinement. A profile then shows about as much time in either.
	staleWork = 2
	// Room for usualUpdates is made at once.
	usualUpdates = 64
)

// updates holds the columns that have been replaced since Factor. Each retires the old pivot and opens
// a new last one. The old column of U is zeroed, so what a solve leaves in the old row goes nowhere.
type updates struct {
	replaced []int  // the column of each update
	places   []int  // of each column's current pivot
	spikes   Matrix // the new columns of U, by place
	combined Matrix // the combination of earlier rows that is each new row, with the retired one first

	weights []float64 // by slot, and zero between calls
	pending []uint64  // a bit for each slot whose weight may not be
}

func (f *LU) prepareUpdates() {
	f.upperRows.Transpose(&f.upper, f.n)
	f.replaced, f.places = f.replaced[:0], vec.Resize(f.places, f.n)
	for j := range f.places {
		f.places[j] = j
	}
	f.shelf.full = false
	f.spikes.Reset()
	f.combined.Reset()
	f.spikes.Reserve(usualUpdates, 4*f.n)
	f.combined.Reserve(usualUpdates, 4*f.n)
	f.weights, f.pending = vec.Zeros(f.weights, f.n), vec.Zeros(f.pending, (f.n+63)/64)
}

// Updates returns the number of columns replaced since Factor.
func (f *LU) Updates() int { return len(f.replaced) }

// Stale reports whether the updates have cost as much as a new factorisation would. It counts
// operations, not time, so that results can be repeated.
func (f *LU) Stale() bool { return f.Updates() >= maxUpdates || f.updateWork > staleWork*f.factorWork }

// CheaperAnew reports whether a new factorisation would cost less than so many updates with their solves.
func (f *LU) CheaperAnew(updates int) bool { return updates*(4*f.n+f.Nonzeros()) > f.factorWork }

func (f *LU) isCurrent(update int) bool { return f.places[f.replaced[update]] == f.n+update }

// Replace puts the loaded column in the place of column j. pivot is entry j of its solution. If
// Replace reports false, rounding has spoilt the factors, and Factor must be called. So it must once
// the factors are Stale.
//
// The new column goes last in U, and so does the old pivot's row, after later rows have cleared it.
// Their weights v solve vᵀU = 0 in the later columns. The determinant changes by the factor pivot,
// which checks the new diagonal entry ⟨v,spike⟩.
func (f *LU) Replace(j int, pivot float64) bool {
	old, work, first := f.places[j], f.work, f.combined.Nonzeros()
	f.combined.Add(old, 1)
	if old < f.n {
		f.retire(f.columnSlot[j])
	}
	for _, e := range f.combined.entries[first:] {
		work[e.Index] = e.Value
	}
	for t := max(0, old+1-f.n); t < f.Updates(); t++ {
		if !f.isCurrent(t) {
			continue
		}
		if v := -Dot(f.spikes.Line(t), work); isLarge(v) {
			work[f.n+t] = v
			f.combined.Add(f.n+t, v)
		}
	}
	f.combined.EndLine()
	diagonal := Dot(f.spike, work)
	for at := first; at < f.combined.Nonzeros(); at++ {
		e := &f.combined.entries[at]
		work[e.Index], e.Value = 0, e.Value/diagonal
	}

	f.spikes.entries = append(f.spikes.entries, f.spike...)
	f.spikes.EndLine()
	f.places[j], f.replaced = f.n+f.Updates(), append(f.replaced, j)
	f.updateWork += f.combined.Nonzeros() + 2*f.spikes.Nonzeros() + entryWork*f.Updates()
	return math.Abs(diagonal-pivot) < updateRelTol*math.Abs(pivot)
}

// retire zeroes a column of U that Factor made, and adds to combined the weights of the rows of
// Factor that clear its row.
func (f *LU) retire(old int) {
	last := len(f.terms)
	for at := last - f.upper.starts[old+1]; at < last-f.upper.starts[old]; at++ {
		f.terms[at].value = 0
	}
	weights, pending, dense := f.weights, f.pending, f.n-f.tail.size()
	subtractRow := func(slot int, v float64) {
		for _, e := range f.upperRows.Line(slot) {
			weights[e.Index] -= float64(v * e.Value)
			pending[uint(e.Index)/64] |= 1 << (uint(e.Index) % 64)
		}
	}
	subtractRow(old, 1)
	for word := old / 64; word < len(pending); word++ {
		for pending[word] != 0 {
			slot := 64*word + bits.TrailingZeros64(pending[word])
			pending[word] &= pending[word] - 1
			if slot >= dense {
				continue
			}
			v, j := weights[slot], f.columns[slot]
			weights[slot] = 0
			if isLarge(v) && f.places[j] == j {
				f.combined.Add(j, v)
				subtractRow(slot, v)
			}
		}
	}
	f.retireInTail(old-dense, weights[dense:])
}
