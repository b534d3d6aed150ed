package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
)

func init() { register(newTrainCommand) }

type trainFlags struct {
	net.FileOptions
	out, from string
	bufferMiB uint32
	set       setFlags
	files     []string
}

type trainResult struct {
	Model string `json:"model"`
	net.Info
	ValidationLoss   float64 `json:"validation_loss"`
	ValidationCosine float64 `json:"validation_cosine"`
	Seconds          float64 `json:"seconds"`
	// AlreadyDone says that --resume found the finished model, and trained nothing.
	AlreadyDone bool `json:"already_done,omitempty"`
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
	flags.BoolVar(&f.Force, "force", false, "replace an existing model, or a checkpoint that is not resumed")
	flags.StringVar(&f.Arch, "arch", "", fmt.Sprintf("one of %v (default: facet for the facets field, graph for a mosaic, otherwise mlp)", net.Architectures()))
	flags.IntSliceVar(&f.Hidden, "hidden", nil, "widths of the hidden layers, such as 256,256,256; facet, graph and attention take one")
	flags.IntSliceVar(&f.Channels, "channels", nil, "channels of cnn's convolutions, such as 16,32")
	flags.IntVar(&f.Rounds, "rounds", 0, "rounds of a facet network")
	flags.IntVar(&f.Layers, "layers", 0, "layers of a graph or an attention network")
	flags.StringVar(&f.from, "from", "", "go on from these weights, in place of random ones: "+modelChoices)
	flags.IntVar(&f.Epochs, "epochs", 0, "passes over the data (default: by architecture and amount of data)")
	flags.IntVar(&f.Batch, "batch", 0, "pairs in a step (default: by architecture)")
	flags.Float64Var(&f.Rate, "rate", 0, "peak learning rate (default: by architecture)")
	flags.Uint64Var(&f.Seed, "seed", 0, "seed of the starting weights and of the order of the pairs")
	flags.BoolVar(&f.Fresh, "fresh", false, "generate new problems for every epoch after the first")
	flags.StringVar(&f.set.table, "instances", "", "with --fresh: the `file` of instances that a dataset was made from")
	flags.StringArrayVar(&f.files, "lp", nil, "with --fresh: the LP `files` that a dataset was made from, as a folder, a quoted pattern or @list")
	f.set.senseFlags.add(cmd)
	flags.BoolVar(&f.NoAugment, "no-augment", false, "do not rotate and reflect images by the field's symmetries")
	flags.StringVar(&f.Device, "device", "cpu", "cpu, cuda or cuda:N")
	addThreadsFlag(cmd, &f.Threads)
	flags.Uint32Var(&f.bufferMiB, "buffer", 512, "size of the shuffle buffer, in `MiB`")
	flags.DurationVar(&f.CheckpointEvery, "checkpoint-every", time.Minute, "time between checkpoints")
	flags.BoolVar(&f.Resume, "resume", false, "go on from MODEL.checkpoint, if there is one; do nothing if the model is done")
	return cmd
}

// check reports flags that cannot work, before any data is read.
func (f *trainFlags) check(cmd *cobra.Command) error {
	for _, flag := range []struct {
		name     string
		positive bool
	}{
		{"epochs", f.Epochs > 0}, {"batch", f.Batch > 0}, {"rounds", f.Rounds > 0}, {"layers", f.Layers > 0}, {"rate", f.Rate > 0},
		{"buffer", f.bufferMiB > 0}, {"checkpoint-every", f.CheckpointEvery > 0},
	} {
		if cmd.Flags().Changed(flag.name) && !flag.positive {
			return usagef("--%s must be positive", flag.name)
		}
	}
	return nil
}

// loadProblems reads what --fresh needs beside the datasets. A table alone belongs to the LP that they hold.
func (f *trainFlags) loadProblems(cmd *cobra.Command) (err error) {
	switch {
	case !f.Fresh && anyGiven(cmd, "instances", "lp"):
		return usagef("--instances and --lp are for --fresh: gen makes a dataset of them")
	case f.files == nil && f.set.given():
		return usagef("--maximize and --minimize are for the files of --lp")
	case f.files != nil:
		err = f.set.find(cmd, f.files)
		if err == nil {
			f.Problems, err = f.set.load(cmd, 0, false, 0)
		}
		return err
	case f.set.table == "":
		return nil
	}
	for _, dir := range f.Data {
		d, err := dataset.Open(dir)
		if err != nil {
			return err
		}
		if in := d.Settings().Instances; in != nil && in.Vary == nil {
			base, err := in.Base()
			if err != nil {
				return fmt.Errorf("%s: %w: give it with --lp", dir, err)
			}
			f.set.instances, err = problems.OpenTable(base, f.set.table)
			f.Problems = f.set.instances
			return err
		}
	}
	return usagef("--instances is given, but no dataset was made from a table")
}

func runTrain(cmd *cobra.Command, f *trainFlags) (err error) {
	f.Checkpoint, f.BufferBytes = f.out+net.CheckpointSuffix, int64(f.bufferMiB)<<20
	if err := f.check(cmd); err != nil {
		return err
	}
	if f.from != "" {
		f.From, err = openModel(f.from)
	}
	if err != nil {
		return err
	}
	defer f.set.release()
	if err := f.loadProblems(cmd); err != nil {
		return err
	}
	inputs := append(f.set.inputs(), f.Data...)
	// --out may be the model of --from: that is how one is trained further in place.
	if err := cmp.Or(checkOutputName(f.out, inputs...), checkOutputName(f.Checkpoint, append(inputs, f.from)...)); err != nil {
		return err
	}
	if f.Resume && exists(f.Checkpoint) {
		notef(cmd, "resuming from %s", printable(f.Checkpoint))
	}
	f.Warn = func(warning string) { warn(cmd, warning) }
	start, finish := time.Now(), showTraining(cmd, &f.Options)
	model, trained, err := net.TrainFile(cmd.Context(), f.out, f.FileOptions)
	finish()
	switch {
	case errors.Is(err, context.Canceled) && exists(f.Checkpoint):
		return fmt.Errorf("interrupted: run the same command with --resume to go on from %s", f.Checkpoint)
	case err != nil:
		return err
	case !trained:
		notef(cmd, "%s is done: there is nothing to resume", printable(f.out))
		return printTraining(cmd, model, trainResult{Model: f.out, AlreadyDone: true})
	}
	return printTraining(cmd, model, trainResult{Model: f.out, Seconds: time.Since(start).Seconds()})
}

func printTraining(cmd *cobra.Command, model *net.Model, result trainResult) error {
	result.Info = printedInfo(model)
	record, best := result.Training, result.Training.Best()
	result.ValidationLoss, result.ValidationCosine = best.ValidationLoss, best.ValidationCosine
	return emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "model\t%s\n", printable(result.Model))
		fmt.Fprintf(w, "network\t%s, on %v\n", model.Summary(), result.Field)
		fmt.Fprintf(w, "training\t%s of %s", english.Plural(record.Epochs, "epoch", ""), english.Plural(int(record.Pairs), "pair", ""))
		if !result.AlreadyDone {
			fmt.Fprintf(w, ", in %.1f s", result.Seconds)
		}
		fmt.Fprintf(w, "\nvalidation\tloss %.4f and mean cosine %.4f on %s, at epoch %d\n",
			best.ValidationLoss, best.ValidationCosine, english.Plural(record.ValidationPairs, "pair", ""), best.Epoch)
		if record.From != "" {
			fmt.Fprintf(w, "start\tloss %.4f and mean cosine %.4f, as epoch 0\n", record.Start.ValidationLoss, record.Start.ValidationCosine)
		}
		if len(record.HeldOutFiles) > 0 {
			fmt.Fprintf(w, "held out\t%s\n", printable(evaluation.SomeOf(record.HeldOutFiles)))
		}
	})
}

// showTraining gives o a bar, and a line for each epoch. Call finish when the training has ended.
func showTraining(cmd *cobra.Command, o *net.Options) (finish func()) {
	// Nearly all of the heap is the shuffle buffer. By default, garbage would double it over a long run.
	const garbagePercent, ticks = 10, 1000
	usual := debug.SetGCPercent(garbagePercent)
	if os.Getenv("GOGC") != "" {
		debug.SetGCPercent(usual)
	}
	bar, printed, training := newBar(cmd, ticks, "checking the data"), 0, false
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
	return func() {
		_ = bar.Finish()
		debug.SetGCPercent(usual)
	}
}
