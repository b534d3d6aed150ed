package track

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A Kind is the part of a problem that drifts.
type Kind string

// The kinds of drift.
const (
	Objective Kind = "objective"
	Sides     Kind = "rhs"
	// Row moves like Rows, but each update hands over one row, in turn.
	Row  Kind = "row"
	Rows Kind = "rows"
)

// Kinds lists them.
var Kinds = []Kind{Objective, Sides, Row, Rows}

// swing is how far a side moves, in mean slacks of the start, and how far a unit row moves.
const swing = 0.25

// A Drift is one run on the first problem of a generator.
type Drift struct {
	Kind Kind `json:"drift"`
	// Rate is about how far an update turns the objective or every row, in radians, or moves every
	// side, in mean slacks of the start.
	Rate float64 `json:"rate"`
	Figures
}

// Validate reports a drift that cannot be run.
func (d *Drift) Validate() error {
	if !slices.Contains(Kinds, d.Kind) {
		return fmt.Errorf("unknown drift %q; the choices are %v", d.Kind, Kinds)
	}
	if !(d.Rate > 0 && d.Rate <= 1) {
		return fmt.Errorf("a rate of %g; it must be above 0 and at most 1", d.Rate)
	}
	return nil
}

// Run fills in d's figures. Every kind and rate starts from the same problem and waves.
func (d *Drift) Run(ctx context.Context, g lp.Generator, updates int, settings Settings, progress func()) error {
	in, err := g.Instance(0)
	if err != nil {
		return err
	}
	s, err := newMonitor(in.Problem(), settings)
	if err != nil {
		return err
	}
	m := newMotion(in, d.Kind, g.Seed)
	m.moveTo(0)
	if err := m.handTo(s.Tracker); err != nil {
		return err
	}
	if _, err := s.begin(ctx); err != nil {
		return err
	}
	for i := range updates {
		m.moveTo(float64(i+1) * d.Rate)
		if _, err := s.update(ctx, func() error { return m.handTo(s.Tracker) }); err != nil {
			return err
		}
		progress()
	}
	d.Figures = s.figures()
	return nil
}

// A motion swings each number of a problem on a sine wave of its own. The start stays feasible.
type motion struct {
	*lp.Instance
	kind              Kind
	phases, speeds    []float64
	slacks            []float64
	meanSlack, length float64
	// now is the problem as it stands.
	now    *lp.Problem
	handed int
}

func newMotion(in *lp.Instance, kind Kind, base uint64) *motion {
	m := &motion{Instance: in, kind: kind, length: vec.Norm(in.C), now: in.Problem()}
	rng := seed.New(base, seed.Drift, 0)
	for range max(len(in.A), in.Dim()) {
		m.phases, m.speeds = append(m.phases, 2*math.Pi*rng.Float64()), append(m.speeds, 0.5+rng.Float64())
	}
	for i, b := range in.B {
		m.slacks = append(m.slacks, max(0, b-vec.Dot(in.Row(i), in.Start)))
		m.meanSlack += m.slacks[i] / float64(len(in.B))
	}
	return m
}

// wave has a mean square of 1, and its slope about that too.
func (m *motion) wave(i int, t float64) float64 {
	return math.Sqrt2 * math.Sin(m.phases[i]+m.speeds[i]*t)
}

func (m *motion) moveTo(t float64) {
	n := m.Dim()
	unit := 1 / math.Sqrt(float64(n))
	if m.kind == Objective {
		for j := range m.now.Columns {
			m.now.Columns[j].Cost = m.length * unit * m.wave(j, t)
		}
		return
	}
	for i := range m.now.Rows {
		row := &m.now.Rows[i]
		if m.kind == Sides {
			row.Upper = m.B[i] + swing*m.meanSlack*(math.Sqrt2+m.wave(i, t/swing))
			continue
		}
		row.Terms, row.Upper = row.Terms[:0], m.slacks[i]
		for j, a := range m.Row(i) {
			a += swing * unit * m.wave(i*n+j, t/swing)
			row.Terms, row.Upper = append(row.Terms, lp.Term{Column: j, Value: a}), row.Upper+a*m.Start[j]
		}
	}
}

func (m *motion) handTo(t *alfamove.Tracker) (err error) {
	if m.kind == Objective {
		for j := 0; j < m.Dim() && err == nil; j++ {
			err = t.SetCost(j, m.now.Columns[j].Cost)
		}
		return err
	}
	first, end := 0, len(m.now.Rows)
	if m.kind == Row && m.handed > 0 {
		first = m.handed % end
		end = first + 1
	}
	m.handed++
	for i := first; i < end && err == nil; i++ {
		row := &m.now.Rows[i]
		err = t.SetSides(i, row.Lower, row.Upper)
		if err == nil && m.kind != Sides {
			err = t.SetTerms(i, row.Terms)
		}
	}
	return err
}
