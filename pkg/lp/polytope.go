package lp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/embedding"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Polytope is a problem in the method's form: maximise ⟨C,x⟩ subject to Ax ≤ B.
type Polytope struct {
	// A holds the rows one after another. Each has the length of C, and unit norm.
	A []float64
	B []float64
	C []float64
	// Embedding is nil, or a sparser form of A that the package alfamove has kept from before it removed
	// a problem's equalities. It only saves time, and a walker ignores it once A has changed.
	Embedding *embedding.Space `json:"-"`
}

// Instance is a polytope with a feasible point to walk from.
type Instance struct {
	Polytope
	Start []float64
}

// NewPolytope returns the problem of maximising ⟨c,x⟩ subject to Ax ≤ b. It copies its arguments,
// and scales each row of A to unit norm, and b with it. Every value must be finite, and no row zero.
// The variables are free: write their bounds as rows.
func NewPolytope(c []float64, a mat.Matrix, b []float64) (*Polytope, error) {
	if a == nil {
		return nil, errors.New("the matrix A is nil")
	}
	m, n := a.Dims()
	if n != len(c) || m != len(b) {
		return nil, fmt.Errorf("the matrix A is %d × %d, but c has %s and b has %d", m, n, english.Plural(len(c), "value", ""), len(b))
	}
	if err := CheckSize(m, n); err != nil {
		return nil, err
	}
	if j := slices.IndexFunc(c, func(v float64) bool { return !finite(v) }); j >= 0 {
		return nil, fmt.Errorf("c[%d] is %v", j, c[j])
	}
	p := &Polytope{A: make([]float64, 0, m*n), B: make([]float64, 0, m), C: slices.Clone(c)}
	row := make([]float64, n)
	for i := range m {
		if err := p.AddRow(mat.Row(row, i, a), b[i]); err != nil {
			return nil, fmt.Errorf("row %d of A: %w", i, err)
		}
		if !finite(p.B[i]) {
			return nil, fmt.Errorf("row %d of A: b overflows when the row is scaled to unit norm", i)
		}
	}
	return p, nil
}

// Dim returns n, the number of variables.
func (p *Polytope) Dim() int { return len(p.C) }

// Rows returns m, the number of rows.
func (p *Polytope) Rows() int { return len(p.B) }

// Row returns the unit normal of row i. It shares its memory with A.
func (p *Polytope) Row(i int) []float64 { return p.A[i*len(p.C):][:len(p.C):len(p.C)] }

// AppendRows appends the unit normals of the given rows to dst, one after another.
func (p *Polytope) AppendRows(dst []float64, rows []int) []float64 {
	for _, i := range rows {
		dst = append(dst, p.Row(i)...)
	}
	return dst
}

// Objective returns ⟨C,x⟩.
func (p *Polytope) Objective(x []float64) float64 { return vec.Dot(p.C, x) }

// AddRow appends the row ⟨a,x⟩ ≤ b, scaled to unit norm. Set C first: a must have its length, and
// must not be zero.
func (p *Polytope) AddRow(a []float64, b float64) error {
	if len(a) != p.Dim() {
		return fmt.Errorf("a row of %s does not fit %s", english.Plural(len(a), "coefficient", ""), english.Plural(p.Dim(), "variable", ""))
	}
	if !finite(b) || slices.ContainsFunc(a, func(v float64) bool { return !finite(v) }) || vec.MaxAbs(a) == 0 {
		return errors.New("a row must be finite and not zero")
	}
	p.addRow(a, b)
	return nil
}

func (p *Polytope) addRow(a []float64, b float64) {
	p.A = append(p.A, a...)
	p.B = append(p.B, b/vec.Normalize(p.Row(p.Rows())))
}

// Problem returns p as a maximisation over free variables x1, x2, … with rows r1, r2, …, which can
// be solved with a certificate or written to a file.
func (p *Polytope) Problem() *Problem {
	out := &Problem{Maximize: true, Columns: make([]Column, p.Dim()), Rows: make([]Row, p.Rows())}
	for j, c := range p.C {
		out.Columns[j] = Column{Name: out.ColumnName(j), Cost: c, Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	for i, b := range p.B {
		out.Rows[i] = Row{Name: out.RowName(i), Lower: math.Inf(-1), Upper: b}
		for j, v := range p.Row(i) {
			if v != 0 {
				out.Rows[i].Terms = append(out.Rows[i].Terms, Term{j, v})
			}
		}
	}
	return out
}

// advance moves the interior point x along d, by the given fraction of the way to the boundary.
func (p *Polytope) advance(x, d []float64, fraction float64) {
	m := p.Rows()
	var room [256]float64 // keeps a small problem off the heap
	work := vec.Resize(room[:], 2*m)
	slacks, rates := work[:m], work[m:]
	vec.Dots(slacks, p.A, x)
	vec.Dots(rates, p.A, d)
	for i, b := range p.B {
		slacks[i] = b - slacks[i]
	}
	vec.AddScaled(x, fraction*vec.LeastRatio(slacks, rates, 0), d)
}
