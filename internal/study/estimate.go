package study

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/net"
)

// A trial is a cell in miniature: about so many bytes of data, and so many problems at most.
const (
	trialBytes, trialProblems = 8 << 20, 300
	trialWalks                = 20
)

// Estimate is the expected cost of some cells.
type Estimate struct {
	// Seconds is the time that they take here, and CoreSeconds what they take on one thread.
	Seconds     float64 `json:"seconds"`
	CoreSeconds float64 `json:"core_seconds"`
	// DiskBytes is the most that their datasets take at one time.
	DiskBytes int64 `json:"disk_bytes"`
}

// Estimate times a trial of each design among the cells with the given numbers, and scales it up.
func (s *Sweep) Estimate(ctx context.Context, cells []int) (e Estimate, err error) {
	workers, threads := s.spread(len(cells))
	trials := map[Design]Costs{}
	for _, i := range cells {
		c := s.Cells[i]
		if _, tried := trials[c.Design]; !tried {
			if trials[c.Design], err = s.trial(ctx, c); err != nil {
				return e, fmt.Errorf("%v: %w", c.Design, err)
			}
		}
		t := trials[c.Design]
		e.CoreSeconds += t.GenSeconds + t.TrainSeconds + t.EvalSeconds
		e.DiskBytes = max(e.DiskBytes, int64(workers)*t.DataBytes)
	}
	e.Seconds = e.CoreSeconds / float64(workers*threads)
	return e, nil
}

// trial returns the costs that it expects of the whole cell on one thread.
func (s *Sweep) trial(ctx context.Context, c Cell) (costs Costs, err error) {
	dir, err := os.MkdirTemp("", "surfmove-trial-")
	if err != nil {
		return costs, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	problems := min(s.Problems, trialProblems, max(trialWalks, int(trialBytes/c.problemBytes())))
	scale, start := float64(s.Problems)/float64(problems), time.Now()
	made, err := dataset.Generate(ctx, dir, s.dataset(c.Design, problems), dataset.Options{Threads: 1, Progress: func(done, _ int) {
		if done == 0 {
			start = time.Now()
		}
		costs.GenSeconds = scale * time.Since(start).Seconds()
	}})
	if err != nil {
		return costs, err
	}
	costs.DataBytes = int64(scale * float64(made.Bytes))

	// The first epoch has costs that come once, so the second is the one to time.
	options := s.training(c, dir, 1)
	options.Epochs, options.Progress = 2, func(p net.Progress) {
		if p.Epoch < 2 {
			start = time.Now()
		}
		costs.TrainSeconds = scale * float64(s.Epochs) * time.Since(start).Seconds()
	}
	model, err := net.Train(ctx, options)
	if err != nil {
		return costs, err
	}
	start = time.Now()
	_, err = Evaluate(ctx, s.evaluation(c, model, trialWalks, 1))
	costs.EvalSeconds = time.Since(start).Seconds() * float64(s.EvalProblems) / trialWalks
	return costs, err
}
