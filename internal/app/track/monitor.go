// Package track drives a tracker through drifting problems and streams of changes, and measures it.
package track

import (
	"context"
	"math"
	"time"

	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// sameObjective is the largest gap between two answers that agree.
const sameObjective = 1e-8

// Settings say how to track.
type Settings struct {
	Options alfamove.Options
	Budget  alfamove.Budget
	// Check solves the problem cold after each update, for comparison.
	Check bool
}

// Spread describes a distribution.
type Spread struct {
	Median float64 `json:"median"`
	P99    float64 `json:"p99"`
	Max    float64 `json:"max"`
	Mean   float64 `json:"mean"`
}

// Figures sum up a run of updates.
type Figures struct {
	Updates  int                     `json:"updates"`
	Statuses map[alfamove.Status]int `json:"statuses"`
	// Micros is the latency: the time to hand the changes over and to get the checked answer.
	Micros Spread `json:"latency_micros"`
	// StartSteps regained the surface, and are exact with any policy. Rescues are the exact ones among Steps.
	StartSteps int `json:"start_steps"`
	Steps      int `json:"steps"`
	Rescues    int `json:"rescues"`
	// Shifts counts the updates that began with an exact move back onto the rows that were binding,
	// and Pivots the simplex steps of the proofs. Neither is the policy's work.
	Shifts int `json:"shifts"`
	Pivots int `json:"pivots"`
	Reading
	// Restarts counts the answers that came from a cold solve.
	Restarts int         `json:"restarts"`
	Cold     *Comparison `json:"cold,omitempty"`

	// Latency is the distribution behind Micros.
	Latency *interval.Histogram `json:"-"`
}

// Reading is what a network read for one step, on average. It is zero without a network.
type Reading struct {
	PixelsPerStep float64 `json:"pixels_per_step,omitempty"`
	LooksPerStep  float64 `json:"looks_per_step,omitempty"`
}

// ReadingOf averages the counts of a solution.
func ReadingOf(s *alfamove.Solution) Reading {
	images := float64(max(s.Images, 1))
	return Reading{float64(s.Pixels) / images, float64(s.Looks) / images}
}

// A Comparison sets the answers against cold solves.
type Comparison struct {
	// Agreed counts the updates with the cold solve's verdict and objective.
	Agreed int `json:"agreed"`
	// Missed counts the updates that gave no feasible point, though the problem had an optimum, and
	// Measured those that gave one.
	Missed   int `json:"missed"`
	Measured int `json:"measured"`
	// Gap is |f* − f|/max(1, |f*|), over the measured updates alone.
	Gap    Spread `json:"gap"`
	Micros Spread `json:"latency_micros"`
	// Speedup is the ratio of the median times. That of the means would flatter the tracker, since
	// only cold solves pay for garbage collection.
	Speedup float64 `json:"speedup"`
}

func spreadOf(h *interval.Histogram) Spread {
	return Spread{h.Percentile(50), h.Percentile(99), h.Percentile(100), h.Mean()}
}

func microsSince(start time.Time) float64 { return float64(time.Since(start)) / 1e3 }

// A monitor is a tracker with the tally of its updates.
type monitor struct {
	*alfamove.Tracker
	Settings
	tally              Figures
	comparison         Comparison
	read               alfamove.Solution // only its counts of images
	latency, cold, gap interval.Histogram
}

// An Answer is an update's outcome, which is valid until the next update.
type Answer struct {
	*alfamove.Answer
	Micros float64
	// Gap is nil without a check, a feasible point or an optimum.
	Gap *float64
}

func newMonitor(p *lp.Problem, s Settings) (*monitor, error) {
	tracker, err := alfamove.NewTracker(p, s.Options)
	return &monitor{Tracker: tracker, Settings: s, tally: Figures{Statuses: map[alfamove.Status]int{}}}, err
}

// begin answers for the unchanged problem, with no budget. It does not count.
func (m *monitor) begin(ctx context.Context) (a Answer, err error) {
	start := time.Now()
	a.Answer, err = m.Update(ctx, alfamove.Budget{})
	a.Micros = microsSince(start)
	return a, err
}

// update makes a change, and answers.
func (m *monitor) update(ctx context.Context, change func() error) (a Answer, err error) {
	start := time.Now()
	if err := change(); err != nil {
		return a, err
	}
	a.Answer, err = m.Update(ctx, m.Budget)
	if err != nil {
		return a, err
	}
	a.Micros = microsSince(start)
	m.latency.Add(a.Micros)
	t := &m.tally
	t.Statuses[a.Status]++
	t.Updates, t.StartSteps, t.Steps, t.Rescues = t.Updates+1, t.StartSteps+a.StartSteps, t.Steps+a.Steps, t.Rescues+a.Rescues
	t.Pivots += a.Pivots
	m.read.Images, m.read.Pixels, m.read.Looks = m.read.Images+a.Images, m.read.Pixels+a.Pixels, m.read.Looks+a.Looks
	if a.Shift > 0 {
		t.Shifts++
	}
	if a.Restarted {
		t.Restarts++
	}
	if m.Check {
		err = m.check(ctx, &a)
	}
	return a, err
}

func (m *monitor) check(ctx context.Context, a *Answer) error {
	start := time.Now()
	cold, err := alfamove.Solve(ctx, m.Problem(), alfamove.Options{})
	if err != nil {
		return err
	}
	m.cold.Add(microsSince(start))
	gap := 0.0
	switch {
	case cold.Status != alfamove.Optimal:
	case a.X == nil:
		m.comparison.Missed++
	default:
		m.comparison.Measured++
		gap = math.Abs(cold.Objective-a.Objective) / max(1, math.Abs(cold.Objective))
		a.Gap = &gap
		m.gap.Add(gap)
	}
	if a.Status == cold.Status && gap <= sameObjective {
		m.comparison.Agreed++
	}
	return nil
}

func (m *monitor) figures() Figures {
	f := m.tally
	f.Micros, f.Latency, f.Reading = spreadOf(&m.latency), &m.latency, ReadingOf(&m.read)
	if m.Check && f.Updates > 0 {
		c := m.comparison
		// A coarse clock may have seen no time pass at all.
		c.Gap, c.Micros, c.Speedup = spreadOf(&m.gap), spreadOf(&m.cold), m.cold.Percentile(50)/max(f.Micros.Median, 1e-3)
		f.Cold = &c
	}
	return f
}
