package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/atomicfile"
	"github.com/surfmove/surfmove/pkg/net"
)

func init() { register(newTrainCommand) }

// checkpointSuffix turns the name of a model into that of its checkpoint.
const checkpointSuffix = ".checkpoint"

type trainFlags struct {
	net.Options
	out, from string
	bufferMiB uint32
	force     bool
}

type trainResult struct {
	Model string `json:"model"`
	net.Info
	ValidationLoss   float64 `json:"validation_loss"`
	ValidationCosine float64 `json:"validation_cosine"`
	Seconds          float64 `json:"seconds"`
}

func newTrainCommand() *cobra.Command {
	var f trainFlags
	cmd := &cobra.Command{
		Use:   "train --data DIR --out MODEL",
		Short: "Train a network on datasets",
		Long: `Train a network on one or more datasets, and write the weights of its best epoch as a
safetensors file. Some problems are held out to find that epoch. While it runs, and when it is
interrupted, it keeps MODEL.checkpoint, from which --resume goes on exactly.`,
		Example: `  surfmove train --data data --out model.safetensors
  surfmove train --data data --arch cnn --fresh --epochs 40 --resume --out cnn.safetensors
  surfmove train --data data --data more --from model.safetensors --out better.safetensors`,
		// A shell pattern after --data leaves all its matches but the first here.
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, more []string) error {
			if len(f.Data) == 0 || f.out == "" {
				return usagef("give a dataset with --data and the model's file with --out")
			}
			f.Data = append(f.Data, more...)
			return runTrain(cmd, &f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.Data, "data", nil, "a dataset's `folder`; list several, or repeat the flag")
	flags.StringVar(&f.out, "out", "", "the model `file` to write")
	flags.BoolVar(&f.force, "force", false, "replace an existing model, or a checkpoint that is not resumed")
	flags.StringVar(&f.Arch, "arch", "", "mlp, cnn or facet (default: facet for the facets field, otherwise mlp)")
	flags.IntSliceVar(&f.Hidden, "hidden", nil, "widths of the hidden layers, such as 256,256,256")
	flags.IntSliceVar(&f.Channels, "channels", nil, "channels of cnn's convolutions, such as 16,32")
	flags.IntVar(&f.Rounds, "rounds", 0, "rounds of a facet network")
	flags.StringVar(&f.from, "from", "", "a `model` to go on from, or builtin, in place of random weights")
	flags.IntVar(&f.Epochs, "epochs", 0, "passes over the data (default: by architecture and amount of data)")
	flags.IntVar(&f.Batch, "batch", 0, "pairs in a step (default: by architecture)")
	flags.Float64Var(&f.Rate, "rate", 0, "peak learning rate (default: by architecture)")
	flags.Uint64Var(&f.Seed, "seed", 0, "seed of the starting weights and of the order of the pairs")
	flags.BoolVar(&f.Fresh, "fresh", false, "generate new problems for every epoch after the first")
	flags.BoolVar(&f.NoAugment, "no-augment", false, "do not turn images by the field's symmetries")
	flags.StringVar(&f.Device, "device", "cpu", "cpu, cuda or cuda:N")
	addThreadsFlag(cmd, &f.Threads)
	flags.Uint32Var(&f.bufferMiB, "buffer", 512, "size of the shuffle buffer, in `MiB`")
	flags.DurationVar(&f.CheckpointEvery, "checkpoint-every", time.Minute, "time between checkpoints")
	flags.BoolVar(&f.Resume, "resume", false, "go on from MODEL.checkpoint, if there is one")
	return cmd
}

// check reports flags that cannot work, before any data is read.
func (f *trainFlags) check(cmd *cobra.Command) error {
	for _, flag := range []struct {
		name     string
		positive bool
	}{
		{"epochs", f.Epochs > 0}, {"batch", f.Batch > 0}, {"rounds", f.Rounds > 0}, {"rate", f.Rate > 0},
		{"buffer", f.bufferMiB > 0}, {"checkpoint-every", f.CheckpointEvery > 0},
	} {
		if cmd.Flags().Changed(flag.name) && !flag.positive {
			return usagef("--%s must be positive", flag.name)
		}
	}
	if err := atomicfile.CheckTarget(f.out, f.force); err != nil {
		return err
	}
	if f.hasCheckpoint() && !f.Resume && !f.force {
		return fmt.Errorf("%s holds an unfinished training: pass --resume to go on with it, or --force to start again", f.Checkpoint)
	}
	return atomicfile.CheckTarget(f.Checkpoint, true)
}

func (f *trainFlags) hasCheckpoint() bool {
	_, err := os.Stat(f.Checkpoint)
	return err == nil
}

func runTrain(cmd *cobra.Command, f *trainFlags) (err error) {
	f.Checkpoint, f.BufferBytes = f.out+checkpointSuffix, int64(f.bufferMiB)<<20
	if err := f.check(cmd); err != nil {
		return err
	}
	if f.from != "" {
		if f.From, err = loadModel(f.from, 0); err != nil {
			return err
		}
	}
	if f.Resume && f.hasCheckpoint() {
		notef(cmd, "resuming from %s", printable(f.Checkpoint))
	}
	start := time.Now()
	model, err := trainWithProgress(cmd, f.Options)
	if errors.Is(err, context.Canceled) && f.hasCheckpoint() {
		return fmt.Errorf("interrupted: run the same command with --resume to go on from %s", f.Checkpoint)
	} else if err != nil {
		return err
	}
	if err := model.Save(f.out); err != nil {
		return err
	}
	if err := os.Remove(f.Checkpoint); err != nil && !errors.Is(err, fs.ErrNotExist) {
		warn(cmd, err.Error())
	}
	info := model.Info()
	record, best := info.Training, info.Training.Best()
	result := trainResult{f.out, info, best.ValidationLoss, best.ValidationCosine, time.Since(start).Seconds()}
	return emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "model\t%s\n", printable(f.out))
		fmt.Fprintf(w, "network\t%s with %s weights, on %v\n", info.Arch, humanize.Comma(int64(info.Weights)), info.Field)
		fmt.Fprintf(w, "training\t%d epochs of %s pairs, in %.1f s\n", record.Epochs, humanize.Comma(record.Pairs), result.Seconds)
		fmt.Fprintf(w, "validation\tloss %.4f and mean cosine %.4f on %s pairs, at epoch %d\n",
			best.ValidationLoss, best.ValidationCosine, humanize.Comma(int64(record.ValidationPairs)), best.Epoch)
	})
}

// trainWithProgress trains with a bar, and a line for each epoch.
func trainWithProgress(cmd *cobra.Command, o net.Options) (*net.Model, error) {
	// Nearly all of the heap is the shuffle buffer. By default, garbage would double it over a long run.
	const garbagePercent, ticks = 10, 1000
	if os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(garbagePercent))
	}
	bar, printed, training := newBar(cmd, ticks, "checking the data"), 0, false
	defer func() { _ = bar.Finish() }()
	o.Progress = func(p net.Progress) {
		if p.Epoch > 0 && !training {
			_ = bar.Finish()
			bar, training = newBar(cmd, ticks, "training"), true
		}
		for ; printed < len(p.Curve); printed++ {
			_ = bar.Clear()
			e := p.Curve[printed]
			notef(cmd, "epoch %d/%d: loss %.4f, validation loss %.4f, validation cosine %.4f",
				e.Epoch, p.Epochs, e.TrainLoss, e.ValidationLoss, e.ValidationCosine)
		}
		_ = bar.Set(int(p.Done * ticks))
	}
	return net.Train(cmd.Context(), o)
}
