package evaluate

import (
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

type waiter struct{ control.Greedy }

func (waiter) Waited() time.Duration { return 0 }

// Every problem under way holds memory, so a batch must not multiply what is large already.
func TestOnlySmallProblemsAreWalkedManyAtOnce(t *testing.T) {
	const dim, problems = 3, 12
	spec := field.Spec{Kind: field.Cross, Dim: dim, Density: 3}
	for _, c := range []struct {
		name        string
		rows        int
		beside      surface.Policy
		least, most int
	}{
		{"small problems", 10, control.Greedy{}, problems, problems},
		{"many rows", 30_000, control.Greedy{}, 2, problems / 2},
		{"beside a policy that batches over threads", 10, waiter{}, 1, 1},
	} {
		largest := 0
		policy, err := rollout.NewDirectionPolicy(spec, problems, func(*field.Field, int) rollout.Director {
			return func(directions []float64, _ []float32) error {
				largest = max(largest, len(directions)/dim)
				return nil
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		g := sphere(dim)
		g.Rows = c.rows
		o := Options{Threads: 1, Controls: map[string]func() surface.Policy{"beside": func() surface.Policy { return c.beside }}}
		result := mustRun(t, func() surface.Policy { return policy }, Random(g, problems), o)
		if largest < c.least || largest > c.most || result.Problems != problems {
			t.Errorf("%s: %d were walked, up to %d at once; want %d, and %d to %d at once", c.name, result.Problems, largest, problems, c.least, c.most)
		}
	}
}
