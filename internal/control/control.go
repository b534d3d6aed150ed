// Package control holds the policies without a network that a network's figures stand beside.
package control

import (
	"math"

	"github.com/surfmove/surfmove/internal/numeric/seed"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Random ranks the active rows at random. Its direction, which only the other decodings read, is
// uniform among those that ascend. Both are pure functions of Seed and the point.
type Random struct{ Seed uint64 }

// Advise implements surface.Policy.
func (r Random) Advise(at *surface.Point, advice *surface.Advice) error {
	key := r.Seed
	for _, u := range at.U {
		key = seed.Mix(key ^ math.Float64bits(u))
	}
	rng := seed.New(key, seed.Ranking, at.Step)
	for a := range advice.Scores {
		advice.Scores[a] = rng.Float64()
	}
	for j := range advice.Direction {
		advice.Direction[j] = rng.NormFloat64()
	}
	vec.Scale(advice.Direction, math.Copysign(1, vec.Dot(advice.Direction, at.Frame.E())))
	advice.Ranked = true
	return nil
}

// Greedy points along the objective, and so ranks the active rows by ⟨aᵢ,e⟩.
type Greedy struct{}

// Advise implements surface.Policy.
func (Greedy) Advise(at *surface.Point, advice *surface.Advice) error {
	copy(advice.Direction, at.Frame.E())
	return nil
}
