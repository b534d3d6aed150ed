package nn

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
)

// Jump is what a network on the field whole knows of its LP. Package net explains the fields.
type Jump struct {
	dataset.Matrix `json:"lp"`
	Inputs         []int       `json:"inputs"`
	Mean           []float32   `json:"mean"`
	Scale          []float32   `json:"scale"`
	Limits         []lp.Number `json:"limits"`
	Counts         []int64     `json:"counts"`
}

// Validate checks a description that may come from a damaged file.
func (j *Jump) Validate(numbers int) error {
	if j == nil {
		return errors.New("a network on the field whole takes its sizes from a dataset of one LP's instances")
	}
	sound := len(j.Numbers) == numbers && len(j.Inputs) > 0 && len(j.Limits) > 0 &&
		len(j.Mean) == len(j.Inputs) && len(j.Scale) == len(j.Inputs) && len(j.Counts) == len(j.Limits) &&
		!slices.ContainsFunc(j.Inputs, func(i int) bool { return i < 0 || i >= numbers }) &&
		!slices.ContainsFunc(j.Scale, func(s float32) bool { return !(s > 0) }) &&
		!slices.ContainsFunc(j.Counts, func(count int64) bool { return count < 0 }) &&
		!slices.ContainsFunc(j.Numbers, func(n lp.Number) bool { return !j.Has(n) }) &&
		!slices.ContainsFunc(j.Limits, func(n lp.Number) bool { return !j.Has(n) || n.Kind == lp.Cost || n.Kind == lp.BothSides })
	if !sound {
		return errors.New("its inputs and limits do not fit its LP")
	}
	return nil
}

// Instances estimates from the counts how many instances of an LP of this dimension were surveyed.
func (j *Jump) Instances(dim int) (instances float64) {
	for _, count := range j.Counts {
		instances += float64(count) / float64(max(dim, 1))
	}
	return instances
}

func (j *Jump) clone() *Jump {
	if j == nil {
		return nil
	}
	c := Jump{j.Matrix, slices.Clone(j.Inputs), slices.Clone(j.Mean), slices.Clone(j.Scale), slices.Clone(j.Limits), slices.Clone(j.Counts)}
	c.Numbers = slices.Clone(j.Numbers)
	return &c
}

// A JumpArchitecture scores the limits of an LP.
type JumpArchitecture interface {
	Architecture
	// Scorer returns the network for one goroutine. It takes the standardised inputs, and its scores
	// last until its next call.
	Scorer(w Weights) func(inputs []float32) []float32
}

// Jumps reports whether m has the field whole.
func (m *Model) Jumps() bool { return m.info.Jump != nil }

// NewScorer implements alfamove.Jumper.
func (m *Model) NewScorer(p *lp.Problem) (sides []int, score func(*lp.Problem) []float32, err error) {
	arch, jumps := m.arch.(JumpArchitecture)
	if !jumps {
		return nil, nil, nil
	}
	j := m.info.Jump
	if err := j.Check(p); err != nil {
		return nil, nil, fmt.Errorf("the model learned from %w", err)
	}
	for _, limit := range j.Limits {
		sides = append(sides, j.Side(limit))
	}
	network, reader, inputs := arch.Scorer(m.weights), j.NewReader(), make([]float32, len(j.Inputs))
	return sides, func(p *lp.Problem) []float32 {
		reader.Read(inputs, p)
		return network(inputs)
	}, nil
}

// TrainingSeconds estimates how long all of m's training takes on one thread of this machine, from a
// few steps. A file holds no times, since the same training must give the same bytes.
func (m *Model) TrainingSeconds() (_ float64, err error) {
	const steps = 15
	if !m.Jumps() {
		return 0, errors.New("only a model trained on the field whole can time its training")
	}
	h, rng := m.arch.Defaults(), newRandom(0, weightStream, 0, 0)
	batch := make([]Example, h.Batch)
	for i := range batch {
		for range m.info.Jump.Inputs {
			batch[i].Image = append(batch[i].Image, float32(rng.NormFloat64()))
		}
	}
	e, err := NewEngine(m.arch, m.weights.Layout, h, LimitsOf(batch), &Options{Threads: 1})
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, e.Close()) }()
	if err := e.SetWeights(m.weights); err != nil {
		return 0, err
	}
	seconds := make([]float64, steps)
	for i := range seconds {
		start := time.Now()
		if _, err := e.Step(batch, int64(i+1), 0); err != nil {
			return 0, err
		}
		seconds[i] = time.Since(start).Seconds()
	}
	slices.Sort(seconds)
	samples := m.info.Training.Samples
	for _, earlier := range m.info.Earlier {
		samples += earlier.Samples
	}
	return seconds[steps/2] * float64(samples) / float64(h.Batch), nil
}
