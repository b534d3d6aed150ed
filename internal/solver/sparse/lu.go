package sparse

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A value below dropTol, in a solve whose right side is of unit size, is taken for cancellation.
	dropTol = 1e-14
	// A column of U with longColumn entries repays a test of whether it is needed.
	longColumn = 12
)

// LU factors a square matrix B whose entries are of about unit size, as L·D·U with ones on the
// diagonals of L and U. The zero value is ready for Factor.
//
// A pivot's slot is its number in the order of elimination, and its place is where a solve keeps its
// value. That is its column's number, so a solution needs no reordering. Update t has the place n + t.
type LU struct {
	n                   int
	rowSlot, columnSlot []int
	columns             []int     // of each slot
	rowPlace            []int     // of each row's pivot
	inverses            []float64 // of D, by place

	lower            Matrix // the columns of L that are not empty, by place
	lowerPlaces      []int
	upper, upperRows Matrix // the columns and the rows of U, by slot
	terms            []term // the entries of upper, negated, and the last first
	runs             []run
	tail             denseTail // what is missing from lower and upper
	updates

	work    []float64 // zero between calls
	touched []int     // room for a list of its places that may not be
	spike   []Entry   // the last loaded column, as a column of U
	shelf   shelf

	factorWork, updateWork int // operations in Factor, and those that updates have added to solves since
	eliminator             eliminator
}

// term is one step of the back substitution: x[to] += value·x[from].
type term struct {
	from, to int32
	value    float64
}

// run is a stretch of terms: one long column, or many short ones. Solutions are mostly dense, and a
// loop for each short column would spend more on wrongly predicted branches than on arithmetic.
type run struct {
	end  int
	long bool
}

// NewVector returns n zeros, with the spare capacity that [LU.Solve] needs.
func NewVector(n int) []float64 { return make([]float64, n, n+maxUpdates) }

// Nonzeros returns the size of the factors.
func (f *LU) Nonzeros() int {
	return f.n + f.lower.Nonzeros() + f.upper.Nonzeros() + f.tail.size()*f.tail.size() + f.spikes.Nonzeros() + f.combined.Nonzeros()
}

// prepareSolves turns the rows of L into places, divides D out of U, and writes U as terms.
func (f *LU) prepareSolves() {
	f.rowPlace, f.work = vec.Resize(f.rowPlace, f.n), vec.Zeros(f.work, f.n+maxUpdates)
	for i, slot := range f.rowSlot {
		f.rowPlace[i] = f.columns[slot]
	}
	for at, e := range f.lower.entries {
		f.lower.entries[at].Index = f.rowPlace[e.Index]
	}
	f.touched = vec.Resize(f.touched, 2*f.n+f.lower.Nonzeros()+1)
	f.terms, f.runs = vec.Resize(f.terms, f.upper.Nonzeros()), f.runs[:0]
	terms, columns, inverses, end := f.terms, f.columns, f.inverses, 0
	for slot := f.n - 1; end < len(terms); slot-- {
		line, from := f.upper.Line(slot), int32(columns[slot])
		if len(line) >= longColumn {
			f.runs = append(f.runs, run{end, false}, run{end + len(line), true})
		}
		for at := range line {
			e := &line[at]
			to := columns[e.Index]
			e.Value *= inverses[to]
			terms[end] = term{from, int32(to), -e.Value}
			end++
		}
	}
	f.runs = append(f.runs, run{end, false})
}

// Solve sets x, which is from [NewVector], to B⁻¹·column, and loads the column for Replace.
func (f *LU) Solve(x []float64, column []Entry) {
	f.Load(column)
	x = x[:f.n+f.Updates()]
	clear(x)
	for _, e := range f.spike {
		x[e.Index] = e.Value
	}
	for t := f.Updates() - 1; t >= 0; t-- {
		if v := x[f.n+t]; f.isCurrent(t) && isLarge(v) {
			AddScaled(x, -v, f.spikes.Line(t))
		}
	}
	f.tail.backward(x)
	start := 0
	for _, r := range f.runs {
		terms := f.terms[start:r.end]
		start = r.end
		if !r.long {
			substitute(x, terms)
		} else if v := x[terms[0].from]; isLarge(v) {
			substituteColumn(x, terms, v)
		}
	}
	for t, j := range f.replaced {
		x[j] = x[f.n+t] // the last one counts
	}
}

func substitute(x []float64, terms []term) {
	for ; len(terms) > 4; terms = terms[4:] {
		x[terms[0].to] += float64(terms[0].value * x[terms[0].from])
		x[terms[1].to] += float64(terms[1].value * x[terms[1].from])
		x[terms[2].to] += float64(terms[2].value * x[terms[2].from])
		x[terms[3].to] += float64(terms[3].value * x[terms[3].from])
	}
	for _, t := range terms {
		x[t.to] += float64(t.value * x[t.from])
	}
}

func substituteColumn(x []float64, terms []term, v float64) {
	for ; len(terms) > 4; terms = terms[4:] {
		x[terms[0].to] += float64(terms[0].value * v)
		x[terms[1].to] += float64(terms[1].value * v)
		x[terms[2].to] += float64(terms[2].value * v)
		x[terms[3].to] += float64(terms[3].value * v)
	}
	for _, t := range terms {
		x[t.to] += float64(t.value * v)
	}
}

// isLarge reports whether |v| > dropTol, or v is NaN. It compares bits, which is faster.
func isLarge(v float64) bool { return math.Float64bits(v)<<1 > math.Float64bits(dropTol)<<1 }

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
