package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// commandPrefix begins a value of --against that is a command. A file of such a name is ./command:….
const commandPrefix = "command:"

func isCommand(name string) bool { return strings.HasPrefix(name, commandPrefix) }

// commandFlags put networks that run in other programs in the place of eval's models.
type commandFlags struct {
	programs
	like      string
	untrained bool
	stateless bool
}

func (f *commandFlags) add(cmd *cobra.Command) {
	f.programs.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.like, "like", "", "the `dataset` or model whose field and problems are meant for --command; for a model that jumps, the dataset of the start nearest")
	flags.BoolVar(&f.untrained, "untrained", false, "have --command answer for its untrained self too, as a control")
	flags.BoolVar(&f.stateless, "stateless", false, "reuse a program's answers, once it has shown that they follow from the image alone")
}

func (f *commandFlags) check(cmd *cobra.Command, against []string) error {
	switch {
	case slices.Contains(against, commandPrefix) || slices.Contains(against, commandPrefix+ownStreams):
		return usagef("--against needs a command after %q, or a name after %q", commandPrefix, commandPrefix+ownStreams)
	case f.command == "" && (anyGiven(cmd, "like", "untrained") || anyGiven(cmd, "scores", "stateless", "timeout") && !slices.ContainsFunc(against, isCommand)):
		return usagef("--like, --scores, --stateless, --untrained and --timeout are for --command")
	}
	if err := f.programs.check(cmd); err != nil || f.command == "" || f.like != "" {
		return err
	}
	return usagef("--command needs --like: a dataset or a model that has the field which the program reads")
}

// likeness returns the field and the problems of --like.
func (f *commandFlags) likeness(cmd *cobra.Command) (field.Spec, lp.Generator, error) {
	if info, err := os.Stat(f.like); builtinModels[f.like] != nil || err == nil && !info.IsDir() {
		model, err := openModel(f.like)
		if err != nil {
			return field.Spec{}, lp.Generator{}, err
		}
		usual := usualProblems(f.like, model)
		if cmd.Flags().NArg() == 0 && !anyGiven(cmd, "from") {
			warnOfRandom(cmd, evaluation.NamedModel{Name: f.like, Model: model}, usual.Families, nameTheFiles)
		}
		return model.Field(), usual, nil
	}
	d, err := dataset.Open(f.like)
	if err != nil {
		return field.Spec{}, lp.Generator{}, err
	}
	s := d.Settings()
	if len(s.Generator.Families) == 0 && cmd.Flags().NArg() == 0 && !anyGiven(cmd, "family", "from") {
		warn(cmd, f.like+" was made from LP files, but random sphere problems are walked: "+nameTheFiles)
	}
	trained := net.Info{Field: s.Field, Training: net.Training{Data: []net.Source{{Generator: &s.Generator}}}}
	return s.Field, evaluate.OwnProblems(trained), nil
}

// describe sets what the program reads, and returns its usual problems.
func (f *commandFlags) describe(cmd *cobra.Command, view *modelFlags, r *evaluation.Request) (lp.Generator, error) {
	r.ModelName, r.OutsideDigest = f.command, f.digest
	if f.command == ownStreams {
		r.ModelName = "the caller's network"
	}
	spec, usual, err := f.likeness(cmd)
	if err != nil {
		return usual, fmt.Errorf("--like: %w", err)
	}
	o, err := f.reading(cmd, view, spec)
	r.Field, r.Looks, f.scores = o.Field, o.Looks, o.Scores
	return usual, err
}

// start runs the programs of --command and --against. All of them read the evaluated network's field.
func (f *commandFlags) start(cmd *cobra.Command, r *evaluation.Request, against []string) error {
	o := rollout.Options{Field: r.Field, Scores: f.scores, Looks: r.Looks, Stateless: f.stateless}
	if r.Model != nil {
		o.Field = r.Model.Field()
		o.Scores = f.scores || o.Field.AnyDim()
		if o.Scores {
			o.Field.Dim, o.Looks = 0, r.Model.Looks()
		}
	} else {
		network, err := f.open(cmd, f.command, o)
		if err != nil {
			return err
		}
		r.Outside = network.Trained
		if f.untrained {
			r.Untrained = func() surface.Policy { return network.Untrained }
		}
	}
	for _, name := range against {
		if !isCommand(name) {
			continue
		}
		other, err := f.startOther(cmd, name, o)
		if err != nil {
			return fmt.Errorf("--against %s: %w", name, err)
		}
		r.Against = append(r.Against, other)
	}
	return nil
}

// startOther takes command:COMMAND, or command:-NAME for a further network of the program that started eval.
func (f *commandFlags) startOther(cmd *cobra.Command, value string, o rollout.Options) (evaluation.NamedModel, error) {
	other, command, name := evaluation.NamedModel{Name: value}, strings.TrimPrefix(value, commandPrefix), ""
	if strings.HasPrefix(command, ownStreams) {
		command, name = ownStreams, strings.TrimPrefix(command, ownStreams)
		if _, err := evaluate.FindControl(name); err != nil && name != evaluation.Network {
			other.Name = name
		}
	}
	network, err := f.open(cmd, command, o)
	if err == nil {
		other.Outside, err = network.Named(name)
	}
	return other, err
}
