package evaluation

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

// agreementTol is the relative difference up to which two proved optima are the same.
const agreementTol = 1e-9

// Start holds the figures of one way to begin a solve. A time covers taking the instance's numbers,
// choosing the start, the steps and the proof.
type Start struct {
	// StepsMean counts dual steps, steps along the surface and the proof's pivots.
	StepsMean    float64 `json:"steps_mean"`
	MicrosMedian float64 `json:"micros_median"`
	MicrosP99    float64 `json:"micros_p99"`
	MicrosMax    float64 `json:"micros_max"`
	// MicrosMean counts each solve at the median time of those with its status and steps, and at most
	// MicrosP99, since a few pauses of the machine can outweigh all solves.
	MicrosMean float64                 `json:"micros_mean"`
	Statuses   map[alfamove.Status]int `json:"statuses"`
	// Agreed counts the instances on which it has the verdict and the optimum of the cold start.
	Agreed int `json:"agreed"`
	// Latency is in microseconds.
	Latency interval.Histogram `json:"-"`
	// Answers has an entry for each instance.
	Answers []Verdict `json:"-"`

	options alfamove.Options
	// prepare, unless nil, sets the tracker's start once it has the numbers.
	prepare func(*alfamove.Tracker) error
	tracker *alfamove.Tracker
	scratch *lp.Problem
	micros  map[effort][]float64
}

// An effort is what solves that should take equally long have in common.
type effort struct {
	status alfamove.Status
	steps  int
}

// A Verdict is the status of a solve, with its objective.
type Verdict struct {
	Status    alfamove.Status
	Objective float64
}

func (v Verdict) agrees(w Verdict) bool {
	return v.Status.Verdict() && v.Status == w.Status &&
		(v.Status != alfamove.Optimal || math.Abs(v.Objective-w.Objective) <= agreementTol*max(1, math.Abs(w.Objective)))
}

func (s *Start) begin(ctx context.Context) (err error) {
	s.micros = map[effort][]float64{}
	s.tracker, err = alfamove.NewTracker(s.scratch, s.options)
	if err == nil {
		_, err = s.update(ctx)
	}
	return err
}

func (s *Start) update(ctx context.Context) (*alfamove.Answer, error) {
	err := s.tracker.SetNumbers(s.scratch)
	if err == nil && s.prepare != nil {
		err = s.prepare(s.tracker)
	}
	if err != nil {
		return nil, err
	}
	return s.tracker.Update(ctx, alfamove.Budget{})
}

func (s *Start) solve(ctx context.Context, p *lp.Problem) error {
	// A program that has just worked its numbers out has them in the cache.
	copy(s.scratch.Rows, p.Rows)
	copy(s.scratch.Columns, p.Columns)
	s.scratch.Offset, s.scratch.Maximize = p.Offset, p.Maximize
	began := time.Now()
	a, err := s.update(ctx)
	taken := time.Since(began)
	if err != nil {
		return err
	}
	micros := float64(taken) / float64(time.Microsecond)
	s.Latency.Add(micros)
	e := effort{a.Status, a.StartSteps + a.Steps + a.Pivots}
	s.micros[e] = append(s.micros[e], micros)
	s.Statuses[a.Status]++
	s.Answers = append(s.Answers, Verdict{a.Status, a.Objective})
	return nil
}

func (s *Start) sumUp(cold *Start) {
	s.MicrosMedian, s.MicrosP99, s.MicrosMax = s.Latency.Percentile(50), s.Latency.Percentile(99), s.Latency.Percentile(100)
	steps, micros := 0, 0.0
	for e, times := range s.micros {
		slices.Sort(times)
		steps += len(times) * e.steps
		micros += float64(len(times)) * min(times[(len(times)-1)/2], s.MicrosP99)
	}
	s.StepsMean, s.MicrosMean = float64(steps)/float64(len(s.Answers)), micros/float64(len(s.Answers))
	for i, answer := range s.Answers {
		if answer.agrees(cold.Answers[i]) {
			s.Agreed++
		}
	}
}

// least returns the start without a network or a search that has the least of a figure.
func (s *Starts) least(figure func(*Start) float64) string {
	return slices.MinFunc([]string{Cold, Last, Usual}, func(a, b string) int { return cmp.Compare(figure(s.Policies[a]), figure(s.Policies[b])) })
}

// weigh sets what the network saves against what it has cost. A label costs about one solve from
// another instance's optimum.
func (s *Starts) weigh(model *net.Model) (err error) {
	s.TrainingSeconds, err = model.TrainingSeconds()
	info := model.Info()
	for _, training := range append(info.Earlier, info.Training) {
		labels := 0
		for _, data := range training.Data {
			labels += data.Problems
		}
		if training.Fresh {
			labels *= training.Epochs
		}
		s.TrainingSeconds += float64(labels) * s.Policies[Last].MicrosMean / 1e6
	}
	s.compare()
	return err
}

func (s *Starts) compare() {
	network := s.Policies[Network]
	s.BestControl = s.least(func(c *Start) float64 { return c.MicrosMedian })
	// A coarse clock can give a median of zero.
	s.Speedup = s.Policies[s.BestControl].MicrosMedian / max(network.MicrosMedian, 1e-3)
	saved := s.Policies[s.least(func(c *Start) float64 { return c.MicrosMean })].MicrosMean - network.MicrosMean
	if saved > 0 {
		solves := int64(math.Ceil(1e6 * s.TrainingSeconds / saved))
		s.PaysBackAfter = &solves
	}
}
