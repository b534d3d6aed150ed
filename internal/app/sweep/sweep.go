// Package sweep runs gen, train and eval for each cell of a grid, and sums up the results.
package sweep

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/files/managed"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// cellBuffer is the shuffle buffer of one cell. Several train at once.
const cellBuffer = 256 << 20

// Sweep runs gen, train and eval for each cell of a grid, in a folder that it can resume. Call Plan,
// Admit, Claim and Prepare, in that order, before Run.
type Sweep struct {
	Common
	Dir, Device string
	Threads     int
	// Model, if set, is evaluated in every cell in place of a training. The reader knows it as ModelName.
	Model     *net.Model
	ModelName string
	// Controls are walked besides the usual ones.
	Controls []string
	// Warn, if set, is given the trainings' warnings, on any goroutine.
	Warn func(string)
	// Force allows replacing a sweep with other settings, and cells' files that are not ours.
	Force bool
	// Outputs lists every file that Publish may be given, by its path within Dir.
	Outputs []string
	// Inputs lists the files that the sweep reads, which even Force must not remove.
	Inputs []string

	// Cells, Tasks and Skipped are set by Plan.
	Cells   []Cell
	Tasks   []Task
	Skipped []Skip

	// stored is what the folder's settings file says or will say.
	stored Common
	// replace says that the folder still holds another sweep, whose files count for nothing.
	replace bool
	// isPilot marks the copy that trains the pilots.
	isPilot bool
	// own is set by Use.
	own *ownProblems
}

// A Task is the cells that share one model, and so run one after another.
type Task []Cell

// spread returns how many of so many tasks run at once, and the threads of each. Tasks side by side
// scale better than threads within one.
func (s *Sweep) spread(tasks int) (workers, threads int) {
	all := parallel.Threads(s.Threads)
	workers = max(1, min(all, tasks))
	if s.Device != "" && s.Device != "cpu" {
		workers = 1
	}
	return workers, all / workers
}

// Run runs the tasks. It calls done after each cell, and says whether a network was trained for it.
// Those calls do not overlap.
func (s *Sweep) Run(ctx context.Context, tasks []Task, done func(o *Outcome, trained bool)) error {
	workers, threads := s.spread(len(tasks))
	var mutex sync.Mutex
	return parallel.Each(ctx, len(tasks), workers, func() func(context.Context, int) error {
		return func(ctx context.Context, i int) error {
			err := s.runTask(ctx, tasks[i], threads, func(o *Outcome, trained bool) {
				mutex.Lock()
				defer mutex.Unlock()
				done(o, trained)
			})
			if err != nil {
				return fmt.Errorf("%v: %w", tasks[i][0], err)
			}
			return nil
		}
	})
}

func (s *Sweep) runTask(ctx context.Context, task Task, threads int, done func(*Outcome, bool)) error {
	// Processes share the folder under --shard, and this keeps two of them off one task.
	first := task[0].training()
	work := filepath.Join(s.Dir, workFolder, first.name())
	claim, err := claimOwn(work, false)
	if err != nil {
		return err
	}
	defer func() {
		claim.Release()
		_ = os.Remove(work) // stays if it holds an unfinished training
	}()

	var models []*net.Model
	var costs Costs
	trained := false
	for _, trainer := range s.trainers(first) {
		model, spent, err := trainer.savedModel(first)
		missing := err == nil && model == nil && first.Trains()
		if missing {
			model, spent, err = trainer.train(ctx, first, work, threads)
		}
		if err != nil {
			return err
		}
		models = append(models, model)
		if !trainer.isPilot {
			costs, trained = spent, missing
		}
	}
	for _, name := range []string{dataFolder, checkpointFile, pilotCheckpointFile} {
		if err := os.RemoveAll(filepath.Join(work, name)); err != nil {
			return err
		}
	}
	for i, c := range task {
		o, err := s.evaluate(ctx, c, models, costs, s.EvalProblems, threads)
		if err != nil {
			return err
		}
		if err := writeJSON(s.outcomePath(c), o); err != nil {
			return err
		}
		done(o, trained && i == 0)
	}
	return nil
}

// train makes a dataset of its own, which costs little beside the training, so that the disk holds
// only those under way.
func (s *Sweep) train(ctx context.Context, c Cell, work string, threads int) (*net.Model, Costs, error) {
	data, start := filepath.Join(work, dataFolder), time.Now()
	if err := managed.OwnFolder(data); err != nil {
		return nil, Costs{}, err
	}
	made, err := dataset.Generate(ctx, data, s.dataset(c.Design, s.Problems), dataset.Options{Threads: threads, Force: s.isPilot})
	if err != nil {
		return nil, Costs{}, err
	}
	costs := Costs{Pairs: made.Pairs, DataBytes: made.Bytes, GenSeconds: time.Since(start).Seconds(), Threads: threads}

	options, start := s.training(c, data, threads), time.Now()
	options.Checkpoint, options.Resume = filepath.Join(work, checkpointFile), true
	if s.isPilot {
		options.Checkpoint = filepath.Join(work, pilotCheckpointFile)
	}
	options.Warn = func(warning string) {
		if s.Warn != nil && !s.isPilot {
			s.Warn(fmt.Sprintf("%v: %s", c, warning))
		}
	}
	if err := managed.OwnFile(options.Checkpoint); err != nil {
		return nil, costs, err
	}
	model, err := net.Train(ctx, options)
	if err != nil {
		return nil, costs, err
	}
	costs.TrainSeconds = time.Since(start).Seconds()
	if !s.isPilot {
		if err := writeJSON(s.costsPath(c), costs); err != nil {
			return nil, costs, err
		}
	}
	if err := managed.Unlink(s.modelPath(c)); err != nil {
		return nil, costs, err
	}
	return model, costs, model.Save(s.modelPath(c))
}

func (s *Sweep) training(c Cell, data string, threads int) net.Options {
	o := c.network()
	o.Data, o.Epochs, o.Fresh, o.Seed = []string{data}, s.Epochs, s.Fresh, uint64(c.Seed)
	o.Device, o.Threads, o.BufferBytes = s.Device, threads, cellBuffer
	if s.own != nil {
		o.Problems = s.own.learn
	}
	return o
}

// evaluate walks so many problems with a model and then its pilot, if any. costs are those of the model's training.
func (s *Sweep) evaluate(ctx context.Context, c Cell, models []*net.Model, costs Costs, problems, threads int) (*Outcome, error) {
	model, err := c.fit(models[0])
	if err != nil {
		return nil, err
	}
	r := evaluation.Request{
		Model: model, Generator: s.generator(c.Dim), Problems: problems,
		Options: evaluate.Options{Field: c.Spec, Looks: c.Looks, With: s.Controls, FISTA: s.FISTA, Decoding: s.Decoding, Threads: threads},
	}
	if s.own != nil {
		r.Set = s.own.test
	}
	if len(models) > 1 {
		pilot, err := c.fit(models[1])
		if err != nil {
			return nil, err
		}
		r.Against = []evaluation.NamedModel{{Name: pilotName, Model: pilot}}
	}
	start := time.Now()
	e, err := evaluation.Evaluate(ctx, r)
	if err != nil {
		return nil, err
	}
	o := &Outcome{Cell: c, Costs: costs, Result: *e.Result, Profile: e.Profile, Settings: &s.Common, Controls: slices.Clone(s.Controls)}
	o.OwnProblems, _ = e.OwnProblems()
	if gain, has := o.Differences[pilotName]; has {
		o.Gain = &gain
		delete(o.Policies, pilotName)
		delete(o.Differences, pilotName)
	}
	o.EvalSeconds = time.Since(start).Seconds()
	if model != nil {
		o.Weights = model.Info().Weights
	}
	if c.Trains() {
		o.Curve = model.Info().Training.Curve
	}
	if o.Threads == 0 {
		o.Threads = threads
	}
	return o, nil
}
