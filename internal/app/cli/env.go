package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/rollout/env"
	"github.com/surfmove/surfmove/pkg/field"
)

func init() { register(newEnvCommand) }

type envFlags struct {
	gen     genFlags
	like    commandFlags
	options env.Options
}

func newEnvCommand() *cobra.Command {
	var f envFlags
	cmd := &cobra.Command{
		Use:   "env --dim N",
		Short: "Step walks with the actions that come on standard input",
		Long: `Env walks gen's problems, one step for each action, and prints images, rewards and exact directions
in binary. It serves the Python package, and may change with it.`,
		Example: "  surfmove env --dim 4 --num-envs 256",
		Hidden:  true,
		Args:    cobra.NoArgs,
		RunE:    f.run,
	}
	f.gen.addSource(cmd, field.Kinds())
	flags := cmd.Flags()
	flags.StringVar(&f.like.like, "like", "", "the `dataset` or model whose field and problems are meant")
	flags.IntVar(&f.options.Walks, "num-envs", 1, "number of walks under way")
	flags.BoolVar(&f.options.Scores, "scores", false, "take scores for the rows that a mosaic shows, as for facets")
	flags.IntVar(&f.options.Looks, "looks", 0, "further tiles of that mosaic in one step")
	flags.IntVar(&f.options.MaxActive, "max-active", 0, "rows that arrays are padded to (default: twice what exact walks need)")
	flags.IntVar(&f.options.MaxSteps, "max-steps", 0, "cut a walk short after this many steps (default: by the problem's size)")
	addDecodeFlag(cmd, &f.options.Decoding)
	addThreadsFlag(cmd, &f.options.Threads)
	return cmd
}

func (f *envFlags) run(cmd *cobra.Command, _ []string) error {
	switch {
	case f.options.MaxSteps < 0:
		return usagef("--max-steps cannot be negative")
	case f.like.like != "" && anyGiven(cmd, "field", "density", "radius", "floor"):
		return usagef("--like gives the field, so it takes no --field, --density, --radius or --floor")
	case f.gen.from == nil && f.gen.set.hasInstances():
		return errNoBase(cmd)
	case f.like.like == "" && !anyGiven(cmd, "dim", "from") && pointsFile(f.gen.field) == "":
		return usagef("give a dataset or a model with --like, the dimension with --dim, or files with --from")
	}
	if err := f.gen.checkSource(cmd); err != nil {
		return err
	}
	f.gen.command.command = ownStreams // the caller steers, so there is no model to load
	defer f.gen.set.release()
	if err := f.gen.complete(cmd, nil); err != nil {
		return err
	}
	s := &f.gen.settings
	if f.like.like != "" {
		spec, usual, err := f.like.likeness(cmd)
		if err != nil {
			return fmt.Errorf("--like: %w", err)
		}
		s.Field = spec
		if f.options.Scores {
			s.Field.Dim = 0 // scores suit a mosaic of any dimension
		}
		if !anyGiven(cmd, "from") {
			s.Generator = f.gen.over(cmd, usual)
		}
	}
	if s.Field.Kind == field.Whole {
		return field.ErrWhole
	}
	f.options.Settings = *s
	e, err := env.New(cmd.Context(), f.options)
	if err != nil {
		return err
	}
	return e.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
}
