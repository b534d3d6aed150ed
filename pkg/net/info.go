package net

import (
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Info describes a model. Its file holds it as JSON.
type Info struct {
	// Format is the version of the file format.
	Format int `json:"format"`
	// Arch is "mlp", "cnn", "facet", "graph" or "attention".
	Arch string `json:"arch"`
	// Field is the receptive field whose images the network reads.
	Field field.Spec `json:"field"`
	// Hidden holds the widths of the hidden dense layers, or of a row's or token's state.
	Hidden []int `json:"hidden"`
	// Channels holds the widths of cnn's convolutions.
	Channels []int `json:"channels,omitempty"`
	// Rounds is how many rounds facet runs for one direction.
	Rounds int `json:"rounds,omitempty"`
	// Layers is the depth of graph and attention.
	Layers int `json:"layers,omitempty"`
	// Jump is set for the field whole.
	Jump *Jump `json:"jump,omitempty"`
	// Weights is the number of learned values.
	Weights  int      `json:"weights"`
	Training Training `json:"training"`
	// Earlier holds the trainings that this one continued, oldest first.
	Earlier []Training `json:"earlier,omitempty"`
}

// Training records one call of [Train].
type Training struct {
	Data   []Source `json:"data"`
	Epochs int      `json:"epochs"`
	Batch  int      `json:"batch"`
	// Rate is the peak learning rate.
	Rate float64 `json:"rate"`
	Seed uint64  `json:"seed"`
	// Fresh says that each epoch after the first had new problems.
	Fresh bool `json:"fresh"`
	// Augmented says that images were turned by the field's symmetries.
	Augmented bool `json:"augmented"`
	// Pairs and ValidationPairs count the stored pairs that were learned from and measured on.
	Pairs           int64 `json:"pairs"`
	ValidationPairs int   `json:"validation_pairs"`
	// Steps counts the optimiser's steps, and Samples the pairs in all their batches.
	Steps   int64 `json:"steps"`
	Samples int64 `json:"samples"`
	// HeldOutFiles names the LP files that were kept for validation, whole.
	HeldOutFiles []string `json:"held_out_files,omitempty"`
	// Files gives the names of all the LP files of its datasets, by their dataset.Digest.
	Files map[string]string `json:"files,omitempty"`
	// From is the digest of the model that was continued, and Start that model's figures, as epoch 0.
	From  string `json:"from,omitempty"`
	Start Epoch  `json:"start,omitzero"`
	// BestEpoch is the epoch, counted from 1, whose weights were kept. It is 0 if none did better than Start.
	BestEpoch int     `json:"best_epoch"`
	Curve     []Epoch `json:"curve"`
}

// A Source identifies a dataset that a model learned from.
type Source struct {
	// Name is the last element of the folder's path.
	Name string `json:"name"`
	// ID is the digest of its contents.
	ID       string `json:"id"`
	Problems int    `json:"problems"`
	Pairs    int64  `json:"pairs"`
	// Labeller made its labels. It is empty for the exact direction.
	Labeller dataset.Labeller `json:"labeller,omitempty"`
	// Generator made its problems. It is nil if they came from files or instances.
	Generator *lp.Generator `json:"generator,omitempty"`
	// Instances says in words which instances of one LP it walks, if any. Sketch knows those of a table.
	Instances string          `json:"instances,omitempty"`
	Sketch    problems.Sketch `json:"sketch,omitempty"`
}

// An Epoch is one point of the learning curves. Each figure is a mean over pairs.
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

// infoOf returns the public form of a description, which shares its memory.
func infoOf(i nn.Info) Info {
	return Info{
		Format: i.Format, Arch: i.Arch, Field: i.Field, Hidden: i.Hidden, Channels: i.Channels, Rounds: i.Rounds, Layers: i.Layers,
		Jump: (*Jump)(i.Jump), Weights: i.Weights, Training: trainingOf(i.Training), Earlier: convert(i.Earlier, trainingOf),
	}
}

func trainingOf(t nn.Training) Training {
	return Training{
		Data:   convert(t.Data, func(s nn.Source) Source { return Source(s) }),
		Epochs: t.Epochs, Batch: t.Batch, Rate: t.Rate, Seed: t.Seed, Fresh: t.Fresh, Augmented: t.Augmented,
		Pairs: t.Pairs, ValidationPairs: t.ValidationPairs, Steps: t.Steps, Samples: t.Samples,
		HeldOutFiles: t.HeldOutFiles, Files: t.Files, From: t.From, Start: Epoch(t.Start), BestEpoch: t.BestEpoch,
		Curve: convert(t.Curve, func(e nn.Epoch) Epoch { return Epoch(e) }),
	}
}

func convert[From, To any](from []From, one func(From) To) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for i, v := range from {
		to[i] = one(v)
	}
	return to
}
