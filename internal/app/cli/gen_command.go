package cli

import (
	"crypto/sha256"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/rollout/remote"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A program is known by its answers at the first probePoints points of the first probeProblems problems.
const probeProblems, probePoints = 8, 4

// guideCommand is a network in another program, which takes the place of gen's --model.
type guideCommand struct{ programs }

func (f *guideCommand) check(cmd *cobra.Command) error {
	switch {
	case f.command == "" && anyGiven(cmd, "scores", "timeout"):
		return usagef("--scores and --timeout are for --command")
	case f.command != "" && anyGiven(cmd, "mps"):
		return usagef("--mps writes problems, not shards, so it takes no --command")
	case f.command == ownStreams && anyGiven(cmd, "slurm", "slurm-print"):
		return usagef("Slurm's tasks cannot ask the program that started gen: give --command a command")
	}
	return f.programs.check(cmd)
}

// start makes the program the guide of settings that are otherwise complete. It does nothing without --command.
func (f *guideCommand) start(cmd *cobra.Command, view *modelFlags, s *dataset.Settings) error {
	if f.command == "" {
		return nil
	}
	exact, err := dataset.NewSampler(*s)
	if err != nil {
		return err
	}
	o, err := f.reading(cmd, view, exact.Settings().Field)
	if err != nil {
		return err
	}
	network, err := f.open(cmd, f.command, o)
	if err != nil {
		return err
	}
	id := f.digest
	if id == "" {
		id, err = answersDigest(cmd, network, exact)
	}
	if o.Scores {
		id = fmt.Sprintf("%s on %v with up to %d looks", id, o.Field, o.Looks)
	}
	s.Guide = &dataset.Guide{ID: "program " + id, New: func() surface.Policy { return network.Trained }}
	return err
}

// answersDigest tells programs apart, so that a dataset is not kept or resumed for a network that has
// changed. The text of a command would not do, since its weights are elsewhere.
func answersDigest(cmd *cobra.Command, network *remote.Network, problems *dataset.Sampler) (string, error) {
	digest := sha256.New()
	policy, err := network.Digesting(digest)
	if err != nil {
		return "", err
	}
	walker := surface.Walker{Policy: policy, MaxSteps: probePoints - 1}
	for i, probed := 0, 0; probed < probeProblems && i < problems.Settings().Problems; i++ {
		in, err := problems.Instance(new(lp.Instance), i)
		if err != nil {
			continue // generating meets it too
		}
		if _, err := walker.Walk(cmd.Context(), &in.Polytope, in.Start); err != nil {
			return "", err
		}
		probed++
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:16]), nil
}
