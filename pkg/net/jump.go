package net

import (
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
)

// Jump is what a network on the field whole knows of its LP.
type Jump struct {
	dataset.Matrix `json:"lp"`
	// Inputs are the places in Numbers of those that it reads. The others follow from them linearly, or never vary.
	Inputs []int `json:"inputs"`
	// It takes input i as (value − Mean[i])·Scale[i], cut off at ±8.
	Mean  []float32 `json:"mean"`
	Scale []float32 `json:"scale"`
	// Limits are the bounds and sides that it scores, and Counts say how many optima of its data each bound.
	Limits []lp.Number `json:"limits"`
	Counts []int64     `json:"counts"`
}

var _ alfamove.Jumper = (*Model)(nil)

// Jumps reports whether m was trained on the field whole. As the Policy of [alfamove.Solve] or of a tracker, such
// a model guesses the limits that bind the optimum. It chooses no steps.
func (m *Model) Jumps() bool { return m.internal().Jumps() }

// NewScorer implements [alfamove.Jumper]. It fails if m jumps and p has another matrix than its LP.
func (m *Model) NewScorer(p *lp.Problem) (sides []int, score func(instance *lp.Problem) []float32, err error) {
	return m.internal().NewScorer(p)
}

// TrainingSeconds times a few steps of a model that jumps, and estimates from them how long all of its
// training takes on one thread of this machine.
func (m *Model) TrainingSeconds() (float64, error) { return m.internal().TrainingSeconds() }
