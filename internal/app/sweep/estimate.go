package sweep

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/net"
)

// A trial is a task in miniature. It has about trialBytes of data, from a number of problems in the
// given range, and walks one problem in trialWalkRatio.
const (
	trialBytes                         = 8 << 20
	minTrialProblems, maxTrialProblems = 20, 300
	trialWalkRatio, maxTrialWalks      = 100, 20
	// An mlp or a cnn reaches its speed only over several batches, which are quick if its images are small.
	batchedTrialWalks, maxBatchedPixels = 256, 1024
)

// Estimate is the expected cost of some cells.
type Estimate struct {
	// Seconds is the time that they take here, and CoreSeconds what they take on one thread.
	Seconds     float64 `json:"seconds"`
	CoreSeconds float64 `json:"core_seconds"`
	// DiskBytes is the most that their datasets take at one time.
	DiskBytes int64 `json:"disk_bytes"`
}

// Estimate times a trial of the tasks, and scales it up. Those that differ only in their seed share one.
func (s *Sweep) Estimate(ctx context.Context, tasks []Task) (Estimate, error) {
	type kind struct {
		Design
		cells int
		work  float64
	}
	var e Estimate
	workers, threads := s.spread(len(tasks))
	trials := map[kind]Costs{}
	for _, task := range tasks {
		model, work, err := s.trainingLeft(task[0].training())
		if err != nil {
			return e, err
		}
		k := kind{task[0].Design, len(task), work}
		if _, tried := trials[k]; !tried {
			trials[k], err = s.trial(ctx, task, model, work)
			if err != nil {
				return e, fmt.Errorf("%v: %w", k.Design, err)
			}
		}
		t := trials[k]
		e.CoreSeconds += t.GenSeconds + t.TrainSeconds + t.EvalSeconds
		e.DiskBytes = max(e.DiskBytes, int64(workers)*t.DataBytes)
	}
	e.Seconds = e.CoreSeconds / float64(workers*threads)
	return e, nil
}

// trainingLeft returns the cell's saved model, if any, and the training that it and its pilot still need,
// in units of the budget.
func (s *Sweep) trainingLeft(c Cell) (model *net.Model, work float64, err error) {
	for _, trainer := range s.trainers(c) {
		saved, _, err := trainer.savedModel(c)
		if err != nil {
			return nil, 0, err
		}
		if saved == nil && c.Trains() {
			work += float64(trainer.Problems) / float64(s.Problems) * float64(trainer.Epochs) / float64(s.Epochs)
		}
		model = cmp.Or(model, saved)
	}
	return model, work, nil
}

// trial returns the costs that it expects of the whole task on one thread.
func (s *Sweep) trial(ctx context.Context, task Task, model *net.Model, work float64) (costs Costs, err error) {
	if work > 0 {
		model, costs, err = s.trialTraining(ctx, task[0].training())
		if err != nil {
			return costs, err
		}
		costs.TrainSeconds *= work
	}
	for _, c := range task {
		seconds, err := s.trialEvaluation(ctx, c, model)
		if err != nil {
			return costs, err
		}
		costs.EvalSeconds += seconds * float64(s.EvalProblems)
	}
	return costs, nil
}

// trialEvaluation returns the time of one problem.
func (s *Sweep) trialEvaluation(ctx context.Context, c Cell, model *net.Model) (float64, error) {
	walks := min(max(s.EvalProblems/trialWalkRatio, 2), maxTrialWalks)
	batched := model != nil && model.Iterations() == 0 && c.ImageLen() <= maxBatchedPixels
	if batched {
		walks = min(s.EvalProblems, batchedTrialWalks)
	}
	o, err := s.evaluate(ctx, c, slices.Repeat([]*net.Model{model}, len(s.trainers(c))), Costs{}, walks, 1)
	if err != nil {
		return 0, err
	}
	if batched {
		return o.EvalSeconds / float64(walks), nil
	}
	// The wall time of so few walks would be mostly that of building the field.
	if o.Gain != nil {
		o.Policies[pilotName] = o.Network()
	}
	return o.walkSeconds(), nil
}

// walkSeconds estimates the time of one problem: each policy's walk, and its advice along the exact
// path, which has about 1.2 n + 1 points.
func (o *Outcome) walkSeconds() (seconds float64) {
	for _, f := range o.Policies {
		seconds += f.MicrosPerStep / 1e6 * (1.2*float64(o.Dim) + 1) * (1 + f.StepsRatio)
	}
	return seconds
}

func (s *Sweep) trialTraining(ctx context.Context, c Cell) (model *net.Model, costs Costs, err error) {
	dir, err := os.MkdirTemp("", "surfmove-trial-")
	if err != nil {
		return nil, costs, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	problems := min(s.Problems, maxTrialProblems, max(minTrialProblems, int(trialBytes/c.problemBytes())))
	scale, start := float64(s.Problems)/float64(problems), time.Now()
	made, err := dataset.Generate(ctx, dir, s.dataset(c.Design, problems), dataset.Options{Threads: 1, Progress: func(done, _ int) {
		if done == 0 {
			start = time.Now()
		}
		costs.GenSeconds = scale * time.Since(start).Seconds()
	}})
	if err != nil {
		return nil, costs, err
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
	model, err = net.Train(ctx, options)
	return model, costs, err
}
