package cli

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/internal/rollout/remote"
	"github.com/surfmove/surfmove/pkg/field"
)

// ownStreams, as a command, asks the program that started this one.
const ownStreams = "-"

// programs holds the flags for networks that run in other programs, and those that have been started.
type programs struct {
	command, digest string
	scores          bool
	timeout         time.Duration

	started []program
}

type program struct {
	command string
	*remote.Network
}

func (f *programs) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.command, "command", "", "in place of --model, a shell `command` that answers Arrow batches of images")
	flags.StringVar(&f.digest, "command-digest", "", "record this `text` as the digest of the weights that --command runs")
	flags.BoolVar(&f.scores, "scores", false, "have --command score the rows that a mosaic shows, as it does for facets")
	flags.DurationVar(&f.timeout, "timeout", time.Minute, "how long --command may take over one batch; 0 is no limit")
}

func (f *programs) check(cmd *cobra.Command) error {
	switch {
	case f.command != "" && anyGiven(cmd, "model", "rounds"):
		return usagef("--command takes the place of --model and --rounds")
	case f.command != "" && anyGiven(cmd, "planes"):
		return usagef("--planes needs --model")
	case f.command == "" && f.digest != "":
		return usagef("--command-digest is for --command: a model has its own")
	case f.timeout < 0:
		return usagef("--timeout cannot be negative")
	}
	return nil
}

// reading returns what a program reads in place of a dataset's field. One that scores rows reads any
// dimension and any mosaic, as a graph model does.
func (f *programs) reading(cmd *cobra.Command, view *modelFlags, spec field.Spec) (_ rollout.Options, err error) {
	if !f.scores && !spec.AnyDim() {
		if names := view.viewNames(); anyGiven(cmd, names...) {
			err = usagef("a program that gives directions reads the dataset's field: --%s, --%s, --%s and --looks need --scores", names[0], names[1], names[2])
		}
		return rollout.Options{Field: spec}, err
	}
	spec, err = view.over(cmd, spec)
	spec.Dim = 0
	return rollout.Options{Field: spec, Scores: true, Looks: view.looks}, err
}

// open starts a command, unless it runs.
func (f *programs) open(cmd *cobra.Command, command string, o rollout.Options) (network *remote.Network, err error) {
	for _, p := range f.started {
		if p.command == command {
			return p.Network, nil
		}
	}
	if command == ownStreams {
		network, err = remote.Attach(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout(), o, f.timeout)
	} else {
		network, err = remote.Start(cmd.Context(), command, cmd.ErrOrStderr(), o, f.timeout)
	}
	if err == nil {
		f.started = append(f.started, program{command, network})
	}
	return network, err
}

// stop ends the programs that run. A failure of one takes the place of err, which would blame
// whichever problem happened to be asking.
func (f *programs) stop(cmd *cobra.Command, err error) error {
	var failure error
	for _, p := range f.started {
		name := "--command"
		if p.command != f.command {
			name = "--against " + commandPrefix + p.command
		}
		if p.VariedLate() {
			warn(cmd, "a network gave two answers to one image, after its earlier answers had been reused: if it is random or keeps state, run again with --stateless=false")
		}
		if err := p.Close(); err != nil {
			failure = cmp.Or(failure, cmd.Context().Err(), fmt.Errorf("%s: %w", name, err))
		}
	}
	f.started = nil
	return cmp.Or(failure, err)
}
