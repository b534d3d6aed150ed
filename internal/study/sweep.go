package study

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// cellBuffer is the shuffle buffer of one cell. Several train at once.
const cellBuffer = 256 << 20

// Sweep runs gen, train and eval for each cell of a grid, in a folder that it can resume.
type Sweep struct {
	Common
	Dir, Device string
	Threads     int
	// Cells and Skipped are set by Plan.
	Cells   []Cell
	Skipped []Skip
}

// Outcome is what a cell's file holds.
type Outcome struct {
	Cell
	Costs
	Policies map[string]evaluate.Figures `json:"policies"`
	Profile  Profile                     `json:"profile"`
}

// Costs are those of one cell. A resumed training counts only its last part.
type Costs struct {
	Pairs        int64   `json:"pairs"`
	DataBytes    int64   `json:"data_bytes"`
	Weights      int     `json:"weights"`
	GenSeconds   float64 `json:"gen_seconds"`
	TrainSeconds float64 `json:"train_seconds"`
	EvalSeconds  float64 `json:"eval_seconds"`
	Threads      int     `json:"threads"`
}

// Network returns the figures of the cell's model.
func (o *Outcome) Network() evaluate.Figures { return o.Policies[Network] }

// Plan sorts the grid into cells to run and designs to skip. It touches no file.
func (s *Sweep) Plan(g Grid) (err error) {
	s.Cells, s.Skipped, err = g.cells(s.Common)
	return err
}

// spread returns how many of so many cells run at once, and the threads of each. Cells side by side
// scale better than threads within one.
func (s *Sweep) spread(cells int) (workers, threads int) {
	all := parallel.Threads(s.Threads)
	if workers = max(1, min(all, cells)); s.Device != "" && s.Device != "cpu" {
		workers = 1
	}
	return workers, all / workers
}

// Run runs the cells with the given numbers, and calls done after each. Those calls do not overlap.
func (s *Sweep) Run(ctx context.Context, cells []int, done func(*Outcome)) error {
	workers, threads := s.spread(len(cells))
	var turn sync.Mutex
	return parallel.Each(ctx, len(cells), workers, func() func(context.Context, int) error {
		return func(ctx context.Context, item int) error {
			c := s.Cells[cells[item]]
			outcome, err := s.runCell(ctx, c, threads)
			if err != nil {
				return fmt.Errorf("%v: %w", c, err)
			}
			turn.Lock()
			defer turn.Unlock()
			done(outcome)
			return nil
		}
	})
}

// runCell makes a dataset of its own, which costs little beside the training, so that cells need
// no lock and the disk holds only those under way.
func (s *Sweep) runCell(ctx context.Context, c Cell, threads int) (*Outcome, error) {
	work := filepath.Join(s.Dir, workFolder, c.name())
	data, clock := filepath.Join(work, "data"), time.Now()
	lap := func() (seconds float64) {
		seconds, clock = time.Since(clock).Seconds(), time.Now()
		return seconds
	}
	made, err := dataset.Generate(ctx, data, s.dataset(c.Design, s.Problems), dataset.Options{Threads: threads})
	if err != nil {
		return nil, err
	}
	o := &Outcome{Cell: c, Costs: Costs{Pairs: made.Pairs, DataBytes: made.Bytes, GenSeconds: lap(), Threads: threads}}

	options := s.training(c, data, threads)
	options.Checkpoint, options.Resume = filepath.Join(work, "checkpoint"), true
	model, err := net.Train(ctx, options)
	if err != nil {
		return nil, err
	}
	if err := model.Save(filepath.Join(s.Dir, modelFolder, c.name()+".safetensors")); err != nil {
		return nil, err
	}
	o.Weights, o.TrainSeconds = model.Info().Weights, lap()

	e, err := Evaluate(ctx, s.evaluation(c, model, s.EvalProblems, threads))
	if err != nil {
		return nil, err
	}
	o.Policies, o.Profile, o.EvalSeconds = e.Policies, e.Profile, lap()
	if err := writeJSON(s.outcomePath(c), o); err != nil {
		return nil, err
	}
	if err := os.RemoveAll(work); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return o, nil
}

func (s *Sweep) training(c Cell, data string, threads int) net.Options {
	return net.Options{
		Data: []string{data}, Arch: c.Arch, Epochs: s.Epochs, Fresh: s.Fresh, Seed: uint64(c.Seed),
		Device: s.Device, Threads: threads, BufferBytes: cellBuffer,
	}
}

func (s *Sweep) evaluation(c Cell, model *net.Model, problems, threads int) Request {
	return Request{Model: model, Generator: s.generator(c.Dim), Problems: problems, Decoding: s.Decoding, Threads: threads}
}
