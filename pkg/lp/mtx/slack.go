package mtx

import (
	"math"
	"strconv"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/market"
)

// system is a problem as its files hold it.
type system struct {
	a            *market.Matrix
	b, c, lo, hi []float64
}

// slacks returns the entry of each row's slack, with a zero Value where there is none. If several
// columns qualify, the others stay variables. A slack is usually ±1 and comes after the variables,
// so that decides.
func (s *system) slacks() []market.Entry {
	count := make([]int, s.a.Columns)
	for _, e := range s.a.Entries {
		count[e.Column]++
	}
	slacks := make([]market.Entry, s.a.Rows)
	for _, e := range s.a.Entries {
		j := e.Column
		qualifies := count[j] == 1 && s.c[j] == 0 && s.lo[j] == 0 && s.hi[j] >= textfile.InfiniteBound
		if qualifies && (math.Abs(e.Value) == 1 || math.Abs(slacks[e.Row].Value) != 1) {
			slacks[e.Row] = e
		}
	}
	return slacks
}

// problem removes the slacks, which would change the angles between rows. It also returns the
// place in the file of each column that it kept.
func (s *system) problem() (p *lp.Problem, kept []int) {
	p = &lp.Problem{Rows: make([]lp.Row, s.a.Rows)}
	const removed = -1
	place := make([]int, s.a.Columns)
	for i, slack := range s.slacks() {
		row := lp.Row{Name: "r" + strconv.Itoa(i+1), Lower: s.b[i], Upper: s.b[i]}
		switch {
		case slack.Value > 0:
			row.Lower, place[slack.Column] = math.Inf(-1), removed
		case slack.Value < 0:
			row.Upper, place[slack.Column] = math.Inf(1), removed
		}
		p.Rows[i] = row
	}
	for j := range place {
		if place[j] != removed {
			place[j] = len(kept)
			kept = append(kept, j)
			p.Columns = append(p.Columns, lp.Column{
				Name: "x" + strconv.Itoa(j+1), Cost: s.c[j],
				Lower: textfile.Saturate(s.lo[j], textfile.InfiniteBound), Upper: textfile.Saturate(s.hi[j], textfile.InfiniteBound),
			})
		}
	}
	for _, e := range s.a.Entries {
		if j := place[e.Column]; j != removed {
			p.Rows[e.Row].Terms = append(p.Rows[e.Row].Terms, lp.Term{Column: j, Value: e.Value})
		}
	}
	return p, kept
}
