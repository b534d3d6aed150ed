package sparse

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Load prepares Replace for a column whose solution the caller has already.
func (f *LU) Load(column []Entry) {
	work, touched, count := f.work, f.touched, len(column)
	for at, e := range column {
		place := f.rowPlace[e.Index]
		work[place], touched[at] = e.Value, place
	}
	for i, place := range f.lowerPlaces {
		v := work[place]
		if !isLarge(v) {
			continue
		}
		for _, e := range f.lower.Line(i) {
			old := work[e.Index]
			work[e.Index], touched[count] = old-float64(v*e.Value), e.Index
			count += btoi(math.Float64bits(old) == 0)
		}
	}
	if f.tail.forward(work) {
		count += copy(touched[count:], f.tail.places)
	}
	// A place may be listed twice, so each value leaves work as it is scaled.
	f.spike = vec.Resize(f.spike, count)
	spike, kept := f.spike, 0
	for _, place := range touched[:count] {
		v := work[place]
		work[place], spike[kept] = 0, Entry{place, v * f.inverses[place]}
		kept += btoi(math.Float64bits(v) != 0)
	}
	f.spike = spike[:kept]
	f.applyUpdates(0)
}

// applyUpdates takes the spike through the row operations of the updates from this one on.
func (f *LU) applyUpdates(first int) {
	work, spike, kept := f.work, slices.Grow(f.spike, f.Updates()-first), 0
	for _, e := range spike {
		work[e.Index] = e.Value
	}
	for t := first; t < f.Updates(); t++ {
		line := f.combined.Line(t)
		work[f.n+t], spike = Dot(line, work), append(spike, Entry{Index: f.n + t})
		work[line[0].Index] = 0
	}
	for _, e := range spike {
		v := work[e.Index]
		work[e.Index], spike[kept] = 0, Entry{e.Index, v}
		kept += btoi(isLarge(v))
	}
	f.spike = spike[:kept]
}

// shelf keeps a loaded column while others are solved and replaced.
type shelf struct {
	spike   []Entry
	updates int  // that it has been through
	full    bool // Factor empties it
}

// Shelve puts the loaded column aside, for [LU.Reload].
func (f *LU) Shelve() {
	f.shelf, f.spike = shelf{f.spike, f.Updates(), true}, f.shelf.spike
}

// Reload is Load for the column that was shelved last, and spares most of the work.
func (f *LU) Reload(column []Entry) {
	if !f.shelf.full {
		f.Load(column)
		return
	}
	f.spike, f.shelf.spike, f.shelf.full = f.shelf.spike, f.spike, false
	f.applyUpdates(f.shelf.updates)
}
