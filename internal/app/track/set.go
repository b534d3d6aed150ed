package track

import (
	"context"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Follow takes the problems of a set as the updates of one, and replies to each with its number as the
// Line. They must have the same numbers of columns and rows. The figures hold even if there is an error.
func Follow(ctx context.Context, set problems.Set, settings Settings, reply func(Reply) error) (Figures, error) {
	first, err := set.Problem(0)
	if err != nil {
		return Figures{}, err
	}
	if instances, ok := set.(*problems.Instances); ok {
		first = instances.Shape()
	}
	m, err := newMonitor(first, settings)
	for i := 0; i < set.Len() && err == nil; i++ {
		r := Reply{Line: i}
		r.Problem, err = set.Problem(i)
		if err == nil {
			r.Answer, err = m.become(ctx, r.Problem)
		}
		if err != nil {
			return m.figures(), fmt.Errorf("%s: %w", set.Name(i), err)
		}
		err = reply(r)
	}
	return m.figures(), err
}

// become makes p the tracked problem, and answers. Finding the rows that differ is not timed.
func (m *monitor) become(ctx context.Context, p *lp.Problem) (Answer, error) {
	now := m.Problem()
	if len(p.Columns) != len(now.Columns) || len(p.Rows) != len(now.Rows) || p.Maximize != now.Maximize {
		return Answer{}, fmt.Errorf("it cannot follow the first problem: that needs %s, %s and the same sense", english.Plural(len(now.Columns), "variable", ""), english.Plural(len(now.Rows), "row", ""))
	}
	var edited []int
	for i, row := range p.Rows {
		if !slices.Equal(row.Terms, now.Rows[i].Terms) {
			edited = append(edited, i)
		}
	}
	return m.update(ctx, func() error {
		for _, i := range edited {
			if err := m.SetTerms(i, p.Rows[i].Terms); err != nil {
				return err
			}
		}
		return m.SetNumbers(p)
	})
}
