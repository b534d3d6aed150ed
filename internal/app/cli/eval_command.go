package cli

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/internal/rollout/remote"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// ownStreams, as the value of --command, asks the program that started eval.
const ownStreams = "-"

// commandFlags put a network that runs in another program in the place of --model.
type commandFlags struct {
	command, like, digest string
	scores, untrained     bool
	timeout               time.Duration

	// network is set from start until stop.
	network *remote.Network
}

func (f *commandFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.command, "command", "", "in place of --model, a shell `command` that answers Arrow batches of images")
	flags.StringVar(&f.like, "like", "", "the `dataset` or model whose field and problems are meant for --command")
	flags.StringVar(&f.digest, "command-digest", "", "record this `text` as the digest of the weights that --command runs")
	flags.BoolVar(&f.scores, "scores", false, "have --command score the rows that a mosaic shows, as it does for facets")
	flags.BoolVar(&f.untrained, "untrained", false, "have --command answer for its untrained self too, as a control")
	flags.DurationVar(&f.timeout, "timeout", time.Minute, "how long --command may take over one batch; 0 is no limit")
}

func (f *commandFlags) check(cmd *cobra.Command) error {
	switch {
	case f.command == "" && anyGiven(cmd, "like", "scores", "untrained", "timeout"):
		return usagef("--like, --scores, --untrained and --timeout are for --command")
	case f.command == "" && f.digest != "":
		return usagef("--command-digest is for --command: a model has its own")
	case f.command == "":
		return nil
	case anyGiven(cmd, "model", "rounds"):
		return usagef("--command takes the place of --model and --rounds")
	case f.like == "":
		return usagef("--command needs --like: a dataset or a model that has the field which the program reads")
	case f.timeout < 0:
		return usagef("--timeout cannot be negative")
	}
	return nil
}

// likeness returns the field and the problems of --like.
func (f *commandFlags) likeness(cmd *cobra.Command) (field.Spec, lp.Generator, error) {
	if info, err := os.Stat(f.like); builtinModels[f.like] != nil || err == nil && !info.IsDir() {
		model, err := openModel(f.like)
		if err != nil {
			return field.Spec{}, lp.Generator{}, err
		}
		return model.Field(), usualProblems(f.like, model), nil
	}
	d, err := dataset.Open(f.like)
	if err != nil {
		return field.Spec{}, lp.Generator{}, err
	}
	s := d.Settings()
	if len(s.Files) > 0 && cmd.Flags().NArg() == 0 && !anyGiven(cmd, "family") {
		warn(cmd, f.like+" was made from LP files, but random sphere problems are walked: name the files to walk, or a --family")
	}
	trained := net.Info{Field: s.Field, Training: net.Training{Data: []net.Source{{Generator: &s.Generator}}}}
	return s.Field, evaluate.OwnProblems(trained), nil
}

// describe sets what the program reads, and returns its usual problems. One that scores rows reads
// any dimension and any mosaic, as a graph model does.
func (f *commandFlags) describe(cmd *cobra.Command, view *modelFlags, r *evaluation.Request) (usual lp.Generator, err error) {
	r.ModelName, r.OutsideDigest = f.command, f.digest
	if f.command == ownStreams {
		r.ModelName = "the caller's network"
	}
	r.Field, usual, err = f.likeness(cmd)
	if err != nil {
		return usual, fmt.Errorf("--like: %w", err)
	}
	if !f.scores && !r.Field.AnyDim() {
		if anyGiven(cmd, view.viewNames()...) {
			return usual, usagef("a program that gives directions reads the field of --like: --field, --density, --floor and --looks need --scores")
		}
		return usual, nil
	}
	r.Field, err = view.over(cmd, r.Field)
	r.Field.Dim, r.Looks = 0, view.looks
	f.scores = true
	return usual, err
}

// start does nothing without --command.
func (f *commandFlags) start(cmd *cobra.Command, r *evaluation.Request) (err error) {
	if f.command == "" {
		return nil
	}
	o := rollout.Options{Field: r.Field, Scores: f.scores, Looks: r.Looks}
	if f.command == ownStreams {
		f.network, err = remote.Attach(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), o, f.timeout)
	} else {
		f.network, err = remote.Start(cmd.Context(), f.command, cmd.ErrOrStderr(), o, f.timeout)
	}
	if err != nil {
		return err
	}
	r.Outside = f.network.Trained
	if f.untrained {
		untrained := f.network.Untrained
		r.Untrained = func() surface.Policy { return untrained }
	}
	return nil
}

// stop ends the program, if it runs. Its failure takes the place of err, which would blame
// whichever problem happened to be asking.
func (f *commandFlags) stop(cmd *cobra.Command, err error) error {
	if f.network == nil {
		return err
	}
	failure := f.network.Close()
	f.network = nil
	if failure == nil {
		return err
	}
	return cmp.Or(cmd.Context().Err(), fmt.Errorf("--command: %w", failure))
}
