package nn

import (
	"maps"
	"slices"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
	"github.com/surfmove/surfmove/pkg/version"
)

// Info describes a model, and its file holds it as JSON. Package net explains the fields of this
// type and of the three below, in its public copies of them.
type Info struct {
	Format   int        `json:"format"`
	Arch     string     `json:"arch"`
	Field    field.Spec `json:"field"`
	Hidden   []int      `json:"hidden"`
	Channels []int      `json:"channels,omitempty"`
	Rounds   int        `json:"rounds,omitempty"`
	Layers   int        `json:"layers,omitempty"`
	Jump     *Jump      `json:"jump,omitempty"`
	Weights  int        `json:"weights"`
	Training Training   `json:"training"`
	Earlier  []Training `json:"earlier,omitempty"`
	// Program stands beside the description in a file.
	Program version.Program `json:"-"`
}

// formatNeeded returns the oldest format version that can describe the model.
func (i Info) formatNeeded() int {
	if i.Field.Kind == field.Custom || i.Jump != nil {
		return 3
	}
	if i.Layers != 0 || i.Field.Floor || i.Field.HasTiles() {
		return 2
	}
	return 1
}

// Training records one call of [Train].
type Training struct {
	Data            []Source          `json:"data"`
	Epochs          int               `json:"epochs"`
	Batch           int               `json:"batch"`
	Rate            float64           `json:"rate"`
	Seed            uint64            `json:"seed"`
	Fresh           bool              `json:"fresh"`
	Augmented       bool              `json:"augmented"`
	Pairs           int64             `json:"pairs"`
	ValidationPairs int               `json:"validation_pairs"`
	Steps           int64             `json:"steps"`
	Samples         int64             `json:"samples"`
	HeldOutFiles    []string          `json:"held_out_files,omitempty"`
	Files           map[string]string `json:"files,omitempty"`
	From            string            `json:"from,omitempty"`
	Start           Epoch             `json:"start,omitzero"`
	BestEpoch       int               `json:"best_epoch"`
	Curve           []Epoch           `json:"curve"`
}

// A Source identifies a dataset that a model learned from.
type Source struct {
	Name      string           `json:"name"`
	ID        string           `json:"id"`
	Problems  int              `json:"problems"`
	Pairs     int64            `json:"pairs"`
	Labeller  dataset.Labeller `json:"labeller,omitempty"`
	Generator *lp.Generator    `json:"generator,omitempty"`
	Instances string           `json:"instances,omitempty"`
	Sketch    problems.Sketch  `json:"sketch,omitempty"`
}

// An Epoch is one point of the learning curves.
type Epoch struct {
	Epoch            int     `json:"epoch"`
	TrainLoss        float64 `json:"train_loss"`
	ValidationLoss   float64 `json:"validation_loss"`
	ValidationCosine float64 `json:"validation_cosine"`
}

// Best returns the figures of the epoch whose weights were kept.
func (t Training) Best() Epoch {
	if t.BestEpoch < 1 || t.BestEpoch > len(t.Curve) {
		return t.Start
	}
	return t.Curve[t.BestEpoch-1]
}

func (t Training) clone() Training {
	t.Data, t.Curve = slices.Clone(t.Data), slices.Clone(t.Curve)
	t.HeldOutFiles, t.Files = slices.Clone(t.HeldOutFiles), maps.Clone(t.Files)
	for i, source := range t.Data {
		if source.Generator != nil {
			g := *source.Generator
			g.Families, t.Data[i].Generator = slices.Clone(g.Families), &g
		}
	}
	return t
}

func (i Info) clone() Info {
	i.Hidden, i.Channels, i.Earlier = slices.Clone(i.Hidden), slices.Clone(i.Channels), slices.Clone(i.Earlier)
	i.Jump, i.Training = i.Jump.clone(), i.Training.clone()
	for j := range i.Earlier {
		i.Earlier[j] = i.Earlier[j].clone()
	}
	return i
}
