package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// builtinName stands for the model inside the program. A file of that name is ./builtin.
const builtinName = "builtin"

func addRoundsFlag(cmd *cobra.Command, rounds *int) {
	cmd.Flags().IntVar(rounds, "rounds", 0, "rounds of a facet model (default: the model's own)")
}

// loadModel resolves the values of --model and --rounds. Zero rounds leaves the model's own.
func loadModel(name string, rounds int) (model *net.Model, err error) {
	if name == builtinName {
		model, err = net.Builtin()
	} else {
		model, err = net.Load(name)
	}
	if err != nil || rounds == 0 {
		return model, err
	}
	if model, err = model.WithRounds(rounds); err != nil {
		return nil, fmt.Errorf("--rounds: %s: %w", name, err)
	}
	return model, nil
}

// optionalModel is loadModel for a command that is exact without --model: the model is then nil.
func optionalModel(name string, rounds int) (*net.Model, error) {
	switch {
	case name != "":
		return loadModel(name, rounds)
	case rounds != 0:
		return nil, usagef("--rounds needs --model")
	}
	return nil, nil
}

// optionalPolicy is optionalModel, with a nil that stays nil as a policy.
func optionalPolicy(name string, rounds int) (surface.Policy, error) {
	model, err := optionalModel(name, rounds)
	if model == nil {
		return nil, err
	}
	return model, nil
}

func openModel(name string) (*net.Model, error) { return loadModel(name, 0) }
