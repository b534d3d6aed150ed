package alfamove

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// moving is a changing problem with its reduction, in its own units, kept up to date.
type moving struct {
	reduction
	// These have an entry for each constraint.
	removable  []bool    // it was an equality at first
	eliminated []bool    // the reduction stands for it
	lengths    []float64 // of its row
	norms      []float64 // of its row's part in the null space, or 0 if it is constant there
	offsets    []float64 // its value at the origin

	limitOf []*float64 // for each row of the polytope, in the problem
	rowOf   []int      // for each side's number: its row of the polytope, or −1
	lift    []float64  // n × equalities: times their right-hand sides, it is the origin

	crossed int     // how many constraints have a lower limit above their upper one
	drift   float64 // how far the last sync has moved the origin

	space   certify.Space
	heights heights

	changes
	edited          []bool // for each of the user's rows: its terms have changed
	kept            []side
	shifted, priced []int // what SetNumbers has found changed
	work, unit      []float64
}

// changes says what has happened since the last sync.
type changes struct {
	unreduced bool // an equality has come or gone, or has other terms
	reshaped  bool // a side has come or gone
	grown     bool // a row was added
	anyEdited bool
	displaced bool // an equality has moved
	moved     bool // a limit has
	repriced  bool
}

func (m *moving) begin(p *lp.Problem) {
	m.system = &system{Problem: p, scale: ownUnits(p)}
	m.edited, m.removable, m.eliminated = make([]bool, len(p.Rows)), make([]bool, m.constraints()), make([]bool, m.constraints())
	for constraint := range m.removable {
		lower, upper := m.limits(constraint)
		m.removable[constraint], m.crossed = lower == upper, m.crossed+crossings(lower, upper)
	}
	m.origin, m.work, m.unreduced = make([]float64, len(p.Columns)), make([]float64, len(p.Columns)), true
}

// sync brings the polytope up to date, and the factorisation of the binding rows with it. Its only
// error is that of ctx.
func (m *moving) sync(ctx context.Context, c *cone) error {
	m.drift = 0
	if m.unreduced {
		if err := m.removeEqualities(ctx); err != nil {
			return err
		}
		c.reset(m.polytope.Dim())
	}
	if m.reshaped || m.anyEdited {
		m.syncRows(c)
	}
	if m.unreduced || m.grown {
		m.space.Set(ctx, m.Problem, m.equalities.sides, m.z, m.lift)
	} else if m.anyEdited {
		for row, edited := range m.edited {
			if edited {
				m.space.Edit(row)
			}
		}
	}
	if m.repriced {
		m.setObjective(m.work)
	}
	if m.z != nil && (m.displaced || m.reshaped || m.anyEdited) {
		m.syncOrigin()
	}
	if m.moved || m.reshaped || m.anyEdited {
		m.syncLimits()
	}
	if m.reshaped || m.anyEdited && slices.ContainsFunc(c.binding.IDs, m.isEdited) {
		m.refactor(c)
	}
	clear(m.edited)
	m.changes = changes{}
	c.invalidate()
	return nil
}

func (m *moving) removeEqualities(ctx context.Context) error {
	clear(m.origin)
	m.z = nil
	eliminated, err := m.eliminate(ctx, m.removable)
	if err != nil {
		return err
	}
	n, k := len(m.Columns), len(m.equalities.sides)
	m.eliminated, m.lift, m.polytope.C = eliminated, vec.Resize(m.lift, n*k), vec.Resize(m.polytope.C, n-k)
	for at, v := range m.equalities.basis.Inverse(nil) {
		m.lift[at%n*k+at/n] = v / m.equalities.norms[at/n]
	}
	m.reshaped, m.repriced = true, true
	return nil
}

// syncRows rewrites the edited rows, or all if the list of sides changes.
func (m *moving) syncRows(c *cone) {
	p := &m.polytope
	m.kept, m.unit = sidesOf(m.kept[:0], m.sides, c.binding.IDs), vec.Resize(m.unit, p.Dim())
	for row := 0; row < len(m.Rows) && !m.reshaped; row++ {
		if !m.edited[row] {
			continue
		}
		wasConstant := m.norms[row] == 0
		m.measure(row)
		m.reshaped = wasConstant != (m.norms[row] == 0)
		for _, sign := range [...]float64{1, -1} {
			if i := m.rowOf[m.number(side{Constraint: row, Sign: sign})]; i >= 0 {
				copy(p.Row(i), m.unit)
				vec.Scale(p.Row(i), sign)
				m.heights.edit(p, i)
			}
		}
	}
	if m.reshaped {
		m.listRows()
	}
}

func (m *moving) listRows() {
	p, count := &m.polytope, m.constraints()
	m.lengths, m.norms, m.offsets = vec.Resize(m.lengths, count), vec.Zeros(m.norms, count), vec.Zeros(m.offsets, count)
	m.rowOf, m.sides, m.constant, p.A = vec.Resize(m.rowOf, 2*count), m.sides[:0], m.constant[:0], p.A[:0]
	for i := range m.rowOf {
		m.rowOf[i] = -1
	}
	for constraint := range count {
		if m.eliminated[constraint] {
			continue
		}
		m.measure(constraint)
		if m.norms[constraint] == 0 {
			m.constant = m.appendSides(m.constant, constraint)
			continue
		}
		i := len(m.sides)
		for m.sides = m.appendSides(m.sides, constraint); i < len(m.sides); i++ {
			p.A, m.rowOf[m.number(m.sides[i])] = append(p.A, m.unit...), i
			vec.Scale(p.Row(i), m.sides[i].Sign)
		}
	}
	p.B, m.limitOf = vec.Resize(p.B, len(m.sides)), m.limitOf[:0]
	for _, s := range m.sides {
		limit, upper := m.limitsAt(s.Constraint)
		if s.Sign > 0 {
			limit = upper
		}
		m.limitOf = append(m.limitOf, limit)
	}
	m.heights.list(p, m.sides, len(m.Rows))
}

// measure sets the constraint's length and norm, and leaves its normal in unit.
func (m *moving) measure(constraint int) {
	length, projected := m.normal(m.unit, m.work, constraint)
	m.lengths[constraint], m.norms[constraint] = length, length*projected
	if projected <= constantLength {
		m.norms[constraint] = 0
	}
}

func (m *moving) syncOrigin() {
	copy(m.work, m.origin)
	m.space.Origin(m.origin)
	vec.AddScaled(m.work, -1, m.origin)
	if m.displaced {
		m.drift = vec.Norm(m.work)
	}
	m.space.Heights(m.offsets, m.origin)
}

func (m *moving) syncLimits() {
	limits, offsets, norms, sides := m.limitOf[:len(m.sides)], m.offsets, m.norms, m.polytope.B[:len(m.sides)]
	for i, s := range m.sides {
		b := s.Sign * (*limits[i] - offsets[s.Constraint]) / norms[s.Constraint]
		if b*0 != 0 {
			b = math.MaxFloat64 // the check, and not the walk, finds such a row violated
		}
		sides[i] = b
	}
}

// violatedConstant returns a side that no point of the polytope's space comes near to meeting, or nil.
func (m *moving) violatedConstant() *side {
	if len(m.constant) == 0 {
		return nil
	}
	rounding := constantLength * vec.Norm(m.origin)
	for i, s := range m.constant {
		if s.Sign*(m.offsets[s.Constraint]-m.limit(s)) > rounding*m.lengths[s.Constraint] {
			return &m.constant[i]
		}
	}
	return nil
}

func (m *moving) isEdited(i int) bool {
	constraint := m.sides[i].Constraint
	return constraint < len(m.edited) && m.edited[constraint]
}

// refactor builds the factorisation anew from those of the kept sides that are still there.
func (m *moving) refactor(c *cone) {
	lambda := c.lambda
	c.reset(m.polytope.Dim())
	for at, s := range m.kept {
		weight := lambda[at] // read before add writes over it
		if i := m.usableRow(m.number(s)); i >= 0 && c.add(i, m.polytope.Row(i)) {
			c.lambda[len(c.lambda)-1] = weight
		}
	}
}

// usableRow returns the polytope's row for a side's number, or −1 if it has none that can bind.
func (m *moving) usableRow(number int) int {
	if i := m.rowOf[number]; i >= 0 && m.polytope.B[i] < math.MaxFloat64 {
		return i
	}
	return -1
}
