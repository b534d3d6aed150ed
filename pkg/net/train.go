package net

import (
	"context"
	"time"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Options say what [Train] does. Only Data is needed: zero values choose
// defaults that suit the architecture and the amount of data.
type Options struct {
	// Data holds the folders of one or more datasets with the same field. A graph network
	// takes any mixture of mosaics and facets, and an attention network of plain images and facets.
	Data []string
	// Arch is "mlp", "cnn", "facet", "graph" or "attention". The default is facet for the
	// facets field, graph for a mosaic and mlp for the others.
	Arch string
	// Hidden, Channels, Rounds and Layers size the network, as in [Info].
	Hidden, Channels []int
	Rounds, Layers   int
	// From is a model to go on from, in place of random weights.
	From *Model

	Epochs int
	// Batch is the number of pairs in a step.
	Batch int
	// Rate is the peak of the one-cycle learning rate.
	Rate float64
	// Seed decides the starting weights, the order of the pairs and their augmentation.
	Seed uint64
	// Fresh gives every epoch after the first newly generated problems, as many
	// as the datasets hold and with their settings. On files and on a table's instances
	// those are new starts. A dataset that a model walked is repeated.
	Fresh bool
	// Problems gives Fresh the files or the table of a dataset, which does not hold them.
	Problems problems.Set
	// NoAugment keeps images as they are, even where their family is symmetric.
	NoAugment bool

	// Device is "cpu", "cuda" or "cuda:N".
	Device string
	// Threads is the most threads to use; the default is all. The weights are
	// the same from run to run for the same number, on the same kind of device.
	Threads int
	// BufferBytes bounds the shuffle buffer. The default is 512 MiB.
	BufferBytes int64

	// Checkpoint, unless empty, is a file that Train replaces with its state
	// every CheckpointEvery (by default a minute), and when its context ends.
	// Remove it once the model is saved.
	Checkpoint      string
	CheckpointEvery time.Duration
	// Resume goes on from Checkpoint, if that file exists.
	Resume bool

	// Progress, unless nil, is called on Train's goroutine, often.
	Progress func(Progress)
	// Warn, unless nil, is told what makes the result mean less than it seems to.
	Warn func(string)
}

// Progress says how far [Train] has come.
type Progress struct {
	// Epoch is the current epoch, from 1 to Epochs, or 0 while the data is checked.
	Epoch, Epochs int
	// Done is the share of all training that is done, or of the data checked.
	Done float64
	// Curve holds the finished epochs. It must not be changed.
	Curve []Epoch
}

// Train fits a network to datasets with AdamW, and returns it with the weights of the epoch that did
// best on the problems held out for validation.
//
// It reads every pair once before it learns, and fails if a dataset is damaged. If ctx ends, it
// writes the checkpoint and returns ctx's error.
func Train(ctx context.Context, o Options) (*Model, error) {
	return public(nn.Train(ctx, o.internal()))
}

// Network describes the network that [Train] would fit to images of the given field, or says why
// there is none.
func (o Options) Network(spec field.Spec) (Info, error) {
	info, err := o.internal().Network(spec)
	return infoOf(info), err
}

// Trained returns nil if m is the finished result of [Train] with these options, and otherwise says
// what differs. It reads no pairs.
func (o Options) Trained(m *Model) error { return o.internal().Trained(m.internal()) }

func (o Options) internal() nn.Options {
	options := nn.Options{
		Data: o.Data, Arch: o.Arch, Hidden: o.Hidden, Channels: o.Channels, Rounds: o.Rounds, Layers: o.Layers, From: o.From.internal(),
		Epochs: o.Epochs, Batch: o.Batch, Rate: o.Rate, Seed: o.Seed, Fresh: o.Fresh, Problems: o.Problems, NoAugment: o.NoAugment,
		Device: o.Device, Threads: o.Threads, BufferBytes: o.BufferBytes,
		Checkpoint: o.Checkpoint, CheckpointEvery: o.CheckpointEvery, Resume: o.Resume, Warn: o.Warn,
	}
	if o.Progress != nil {
		var curve []Epoch
		options.Progress = func(p nn.Progress) {
			for len(curve) < len(p.Curve) {
				curve = append(curve, Epoch(p.Curve[len(curve)]))
			}
			o.Progress(Progress{p.Epoch, p.Epochs, p.Done, curve})
		}
	}
	return options
}
