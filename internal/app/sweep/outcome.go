package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/net"
)

// Outcome is what a cell's file holds.
type Outcome struct {
	Cell
	Costs
	evaluate.Result
	// OwnProblems counts the user's problems that the walks took turns on. It is 0 for a family.
	OwnProblems int `json:"own_problems,omitempty"`
	// Gain is the network minus its pilot, if it has one.
	Gain    *evaluate.Difference `json:"gain_over_pilot,omitempty"`
	Profile evaluation.Profile   `json:"profile"`
	// Curve is the learning curve, if the sweep trained the network.
	Curve []net.Epoch `json:"curve,omitempty"`
	// Settings and Controls are the sweep's. A file without Settings or a BestControl lacks some of the
	// usual controls, so its model is evaluated again.
	Settings *Common  `json:"settings"`
	Controls []string `json:"controls,omitempty"`
}

// Costs are those of one cell, and 0 where they are not known. A resumed training counts only its last part.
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
func (o *Outcome) Network() evaluate.Figures { return o.Policies[evaluation.Network] }

// Reader returns the figures of the network or, without one, of the control that reads the most of its image.
func (o *Outcome) Reader() evaluate.Figures {
	if o.HasNetwork() {
		return o.Network()
	}
	return slices.MaxFunc(slices.Collect(maps.Values(o.Policies)), func(a, b evaluate.Figures) int { return cmp.Compare(a.PixelsPerStep, b.PixelsPerStep) })
}

// outcomePath names the evaluation's settings, unless they are those that the folder began with.
func (s *Sweep) outcomePath(c Cell) string {
	name := c.name()
	if s.Walks != s.stored.Walks {
		name += fmt.Sprintf("-%s-e%d", s.Decoding, s.EvalProblems)
		if s.FISTA > 0 {
			name += fmt.Sprint("-f", s.FISTA)
		}
	}
	return filepath.Join(s.Dir, cellFolder, name+".json")
}

func (s *Sweep) modelPath(c Cell) string {
	if s.isPilot {
		return filepath.Join(s.Dir, pilotFolder, c.name()+".safetensors")
	}
	return filepath.Join(s.Dir, modelFolder, c.name()+".safetensors")
}

func (s *Sweep) costsPath(c Cell) string { return filepath.Join(s.Dir, costFolder, c.name()+".json") }

// outcome returns nil for a cell that is still to be run. So is one whose file is damaged, but a
// file of another kind in its place is an error.
func (s *Sweep) outcome(c Cell) (*Outcome, error) {
	if s.replace {
		return nil, nil
	}
	o, err := readJSON[Outcome](s.outcomePath(c))
	if _, foreign := errors.AsType[*filekind.Error](err); foreign && !s.Force {
		return nil, fmt.Errorf("%w; or pass --force to run the cell again", err)
	}
	o.TableName = c.TableName
	if err != nil || o.Cell != c || o.Settings == nil || o.Settings.Walks != s.Walks || s.conflicts(*o.Settings) != nil {
		return nil, nil
	}
	lacks := func(control string) bool { return !slices.Contains(o.Controls, control) }
	if slices.ContainsFunc(s.Controls, lacks) || !o.isWhole() {
		return nil, nil
	}
	return &o, nil
}

func (o *Outcome) isWhole() bool {
	for policy := range o.Policies {
		if len(o.Profile.GapsWithin[policy]) != evaluation.GapLevels || o.Profile.SolvedBy[policy] == nil {
			return false
		}
	}
	_, hasNetwork := o.Policies[evaluation.Network]
	return len(o.Policies) > 0 && o.BestControl != "" && hasNetwork == o.HasNetwork()
}

// Outcomes reads the finished cells, and returns the numbers of the tasks that have others.
func (s *Sweep) Outcomes() (outcomes []*Outcome, unfinished []int, err error) {
	finished := map[Cell]bool{}
	for _, c := range s.Cells {
		o, err := s.outcome(c)
		if err != nil {
			return nil, nil, err
		}
		if o != nil {
			outcomes, finished[c] = append(outcomes, o), true
		}
	}
	for i, task := range s.Tasks {
		if slices.ContainsFunc(task, func(c Cell) bool { return !finished[c] }) {
			unfinished = append(unfinished, i)
		}
	}
	return outcomes, unfinished, nil
}

// Remaining returns the unfinished cells of the tasks with the given numbers. It reports a saved
// model that one of them needs and cannot use, so that this shows before the work.
func (s *Sweep) Remaining(numbers []int) (tasks []Task, err error) {
	for _, i := range numbers {
		for _, trainer := range s.trainers(s.Tasks[i][0]) {
			if _, _, err := trainer.savedModel(s.Tasks[i][0].training()); err != nil {
				return nil, err
			}
		}
		cells := slices.DeleteFunc(slices.Clone(s.Tasks[i]), func(c Cell) bool {
			o, _ := s.outcome(c) // Outcomes has reported any error
			return o != nil
		})
		if len(cells) > 0 {
			tasks = append(tasks, cells)
		}
	}
	return tasks, nil
}

// savedModel returns the model that a cell can use without training, or nil.
func (s *Sweep) savedModel(c Cell) (*net.Model, Costs, error) {
	if !c.Trains() || s.replace {
		return s.Model, Costs{}, nil
	}
	path := s.modelPath(c)
	var model *net.Model
	err := atomicfile.RetryStale(func() (err error) {
		model, err = net.Load(path)
		return err
	})
	err = filekind.Explain(path, err, filekind.Safetensors)
	if err == nil && !s.trainedAs(c, model.Info()) {
		err = fmt.Errorf("%s is not the model that this sweep trains for that cell", path)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist), err != nil && s.Force:
		return nil, Costs{}, nil
	case err != nil:
		return nil, Costs{}, fmt.Errorf("%w; put the cell's own model back, or pass --force to train it again", err)
	}
	costs, err := readJSON[Costs](s.costsPath(c))
	if err != nil {
		// Older folders have them only in the cell's file. Without that too, they are unknown.
		costs, _ = readJSON[Costs](filepath.Join(s.Dir, cellFolder, c.name()+".json"))
	}
	return model, costs, nil
}

// trainedAs reports whether a model has the network, the data and the budget of a cell.
func (s *Sweep) trainedAs(c Cell, info net.Info) bool {
	t := info.Training
	if len(t.Data) != 1 || (t.Data[0].Generator == nil) != (s.own != nil) || len(info.Earlier) > 0 {
		return false
	}
	g := cmp.Or(t.Data[0].Generator, new(s.generator(c.Dim)))
	had := Common{Own: s.Own, Families: g.Families, Rows: g.Rows, Seed: g.Seed, Budget: Budget{t.Data[0].Problems, t.Epochs, s.Fresh}}
	sized := (c.Hidden == "" || slices.Equal(info.Hidden, c.Hidden.values())) && (c.Layers == 0 || info.Layers == c.Layers)
	return info.Arch == c.Arch && sized && sameImages(info.Field, c.Spec) &&
		s.conflicts(had) == nil && t.Seed == uint64(c.Seed) && g.MinDim == c.Dim && g.MaxDim == c.Dim
}
