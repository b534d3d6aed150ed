package alfamove

import (
	"sync"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// workspace is the memory of a solve, which a later one takes over. Getting it anew would be a
// fifth of the work on a small problem. It carries no result from one solve to the next.
type workspace struct {
	polytope lp.Polytope
	walker   surface.Walker
	exact    Exact
	checker  certify.Checker
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// maxPooledCells keeps the memory of a large problem out of the pool, where it would save nothing.
const maxPooledCells = 1 << 20

// release gives w back after a solve of p.
func (w *workspace) release(p *lp.Problem) {
	if n := len(p.Columns); n > 0 && len(p.Rows)+n > maxPooledCells/n {
		return
	}
	w.walker.Policy, w.walker.Rescue, w.walker.Visit = nil, nil, nil
	w.checker.Reset()
	workspaces.Put(w)
}
