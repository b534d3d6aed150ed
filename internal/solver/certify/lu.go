package certify

// entry is one element of a sparse vector.
type entry[T any] struct {
	index int
	value T
}

// lu is a sparse factorisation of a matrix B, with a list of the rows replaced since.
type lu[T number[T]] struct {
	steps   []elimination[T]
	updates []update[T]
	tooFull bool // the steps are incomplete, for want of memory
}

// elimination is one pivot of Gaussian elimination.
type elimination[T any] struct {
	row, column int
	inverse     T          // of the pivot
	lower       []entry[T] // the multiples of earlier pivot rows that were taken from this one, by row
	upper       []entry[T] // what was left of it beside the pivot, by column
}

// update replaces a row by Σ wᵢ·rowᵢ. The new matrix is E·B, where E is the identity with w as that row.
type update[T any] struct {
	row     int
	inverse T          // of w[row]
	others  []entry[T] // the rest of w
}

func (f *lu[T]) replace(row int, w []T) {
	u := update[T]{row: row, inverse: w[row].inverse()}
	for i, v := range w {
		if i != row && !v.isZero() {
			u.others = append(u.others, entry[T]{i, v})
		}
	}
	f.updates = append(f.updates, u)
}

// entries returns the size of the factors without their updates.
func (f *lu[T]) entries() (count int) {
	for k := range f.steps {
		count += 1 + len(f.steps[k].lower) + len(f.steps[k].upper)
	}
	return count
}

// isStale reports whether the updates cost more than new factors would.
func (f *lu[T]) isStale() bool {
	count := 0
	for k := range f.updates {
		count += len(f.updates[k].others)
	}
	return len(f.updates) >= min(refactorInterval, len(f.steps)) || count > staleGrowth*f.entries()
}

// solve returns the x with Bx = b, and overwrites b.
func (f *lu[T]) solve(b []T) []T {
	for k := len(f.updates) - 1; k >= 0; k-- {
		u := &f.updates[k]
		b[u.row] = mul(subDot(b[u.row], u.others, b), u.inverse)
	}
	for k := range f.steps {
		s := &f.steps[k]
		b[s.row] = subDot(b[s.row], s.lower, b)
	}
	x := make([]T, len(b))
	for k := len(f.steps) - 1; k >= 0; k-- {
		s := &f.steps[k]
		if rest := subDot(b[s.row], s.upper, x); !rest.isZero() {
			x[s.column] = mul(rest, s.inverse)
		}
	}
	return x
}

// solveTransposed returns the y with Σ yᵢ·rowᵢ = c, and overwrites c.
func (f *lu[T]) solveTransposed(c []T) []T {
	y := make([]T, len(c))
	for k := range f.steps {
		if s := &f.steps[k]; !c[s.column].isZero() {
			y[s.row] = mul(c[s.column], s.inverse)
			subScaled(c, y[s.row], s.upper)
		}
	}
	for k := len(f.steps) - 1; k >= 0; k-- {
		subScaled(y, y[f.steps[k].row], f.steps[k].lower)
	}
	for k := range f.updates {
		u := &f.updates[k]
		y[u.row] = mul(y[u.row], u.inverse)
		subScaled(y, y[u.row], u.others)
	}
	return y
}

// subDot returns a − ⟨sparse,x⟩.
func subDot[T number[T]](a T, sparse []entry[T], x []T) T {
	for _, e := range sparse {
		if !x[e.index].isZero() {
			a = a.subMul(e.value, x[e.index])
		}
	}
	return a
}

// subScaled takes scale·sparse from x.
func subScaled[T number[T]](x []T, scale T, sparse []entry[T]) {
	if scale.isZero() {
		return
	}
	for _, e := range sparse {
		x[e.index] = x[e.index].subMul(scale, e.value)
	}
}
