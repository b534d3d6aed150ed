package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

// builtinModels are the models inside the program, by their names. A file of such a name is ./NAME.
var builtinModels = map[string]func() (*net.Model, error){
	builtinAttentionName: net.BuiltinAttention,
	builtinGraphName:     net.BuiltinGraph,
	builtinFacetName:     net.BuiltinFacet,
	builtinName:          net.BuiltinFacet,
}

const (
	builtinAttentionName, builtinGraphName, builtinFacetName = "builtin:attention", "builtin:graph", "builtin:facet"
	// builtinName also names builtin:facet. A result repeats the name that it was given, so a script finds its own.
	builtinName = "builtin"
	// modelChoices lists what a flag that names a model takes.
	modelChoices = "a model `file`, " + builtinAttentionName + ", " + builtinGraphName + " or " + builtinFacetName
)

func addRoundsFlag(cmd *cobra.Command, rounds *int) {
	cmd.Flags().IntVar(rounds, "rounds", 0, "rounds of a facet model (default: the model's own)")
}

func openModel(name string) (*net.Model, error) {
	if builtin := builtinModels[name]; builtin != nil {
		return builtin()
	}
	model, err := net.Load(name)
	if errors.Is(err, fs.ErrNotExist) && strings.HasPrefix(name, builtinName+":") {
		return nil, fmt.Errorf("there is no model %s: the built-in ones are %s, %s and %s", name, builtinAttentionName, builtinGraphName, builtinFacetName)
	}
	return model, err
}

// loadModel resolves the values of --model and --rounds. Zero rounds leaves the model's own.
func loadModel(name string, rounds int) (*net.Model, error) {
	model, err := openModel(name)
	if err != nil || rounds == 0 {
		return model, err
	}
	model, err = model.WithRounds(rounds)
	if err != nil {
		return nil, fmt.Errorf("--rounds: %s: %w", name, err)
	}
	return model, nil
}

// modelFlags are the companions of --model: how long a model runs, and what it sees.
type modelFlags struct {
	// prefix goes before field, density and floor, in a command that has its own flags of those names.
	prefix                 string
	rounds, density, looks int
	kind                   string
	floor, planes          bool
	// named is what kind names, once it has been read.
	named field.Spec
}

// viewNames returns the flags that choose the field of a graph or an attention model.
func (f *modelFlags) viewNames() []string {
	return []string{f.prefix + "field", f.prefix + "density", f.prefix + "floor", "looks"}
}

func (f *modelFlags) add(cmd *cobra.Command) {
	addRoundsFlag(cmd, &f.rounds)
	flags := cmd.Flags()
	flags.StringVar(&f.kind, f.prefix+"field", "", "what the model sees: cube, cross, star or "+orPointsFile+" for attention, mosaic or facets for graph (default: its own field)")
	flags.IntVar(&f.density, f.prefix+"density", 0, fmt.Sprintf("density of that field (default: the model's own, or %d)", evaluation.UsualDensity))
	flags.BoolVar(&f.floor, f.prefix+"floor", false, "show that field's floor as well as its bias (default: as in the model's own field; in another, only for mosaic)")
	flags.IntVar(&f.looks, "looks", 0, "further tiles that a graph model may ask for in one step")
	flags.BoolVar(&f.planes, "planes", true, "let an attention model use its reader of planes; --planes=false leaves it the pixels alone")
}

// load returns the named model as the flags set it up. Without a name it returns nil.
func (f *modelFlags) load(cmd *cobra.Command, name string) (*net.Model, error) {
	if name == "" {
		for _, flag := range append(f.viewNames(), "planes") {
			if anyGiven(cmd, flag) {
				return nil, usagef("--%s needs --model", flag)
			}
		}
		if f.rounds != 0 {
			return nil, usagef("--rounds needs --model")
		}
		return nil, nil
	}
	model, err := f.open(cmd, name)
	if err != nil {
		return nil, err
	}
	if model.Jumps() && anyGiven(cmd, "decode", "rescue") {
		return nil, usagef("%s jumps and chooses no steps, so it takes no --decode or --rescue", name)
	}
	return f.show(cmd, name, model)
}

// open returns the named model with its rounds and its reader set, on its own field.
func (f *modelFlags) open(cmd *cobra.Command, name string) (*net.Model, error) {
	model, err := loadModel(name, f.rounds)
	if err != nil || !anyGiven(cmd, "planes") {
		return model, err
	}
	model, err = model.WithPlanes(f.planes)
	if err != nil {
		return nil, fmt.Errorf("--planes: %s: %w", name, err)
	}
	return model, nil
}

// ownField returns the settings of a model's field that hold where no flag gives others. A field that
// the user names has its usual floor, unless the model learned from images with another.
func ownField(model *net.Model, fieldNamed bool) field.Spec {
	own := model.Field()
	if fieldNamed && !model.Info().Field.HasPoints() {
		own.Floor = own.Kind.DefaultFloor()
	}
	return own
}

// show returns the model on the field that the flags choose.
func (f *modelFlags) show(cmd *cobra.Command, name string, model *net.Model) (*net.Model, error) {
	if !anyGiven(cmd, f.viewNames()...) {
		return model, nil
	}
	spec, err := f.over(cmd, ownField(model, anyGiven(cmd, f.prefix+"field")))
	if err != nil {
		return nil, err
	}
	if spec == model.Field() && f.looks == 0 {
		return model, nil
	}
	model, err = model.WithField(spec, f.looks)
	if err != nil {
		return nil, fmt.Errorf("%s: %w%s", name, err, builtinFor(spec, f.looks))
	}
	return model, nil
}

// builtinFor ends an error with the built-in model that reads a field, if there is one.
func builtinFor(spec field.Spec, looks int) string {
	for _, name := range []string{builtinAttentionName, builtinGraphName} {
		model, err := openModel(name)
		if err == nil {
			_, err = model.WithField(spec, looks)
		}
		if err == nil {
			return "; " + name + " reads that field"
		}
	}
	return ""
}

// over returns the model's own field with the settings that the user gave.
func (f *modelFlags) over(cmd *cobra.Command, spec field.Spec) (field.Spec, error) {
	var err error
	if f.named.Kind == "" && anyGiven(cmd, f.prefix+"field") {
		f.named, err = readField(cmd, f.prefix+"field", f.kind)
	}
	if err != nil && pointsFile(f.kind) == "" {
		err = usagef("%w", err)
	}
	if err != nil {
		return spec, err
	}
	view := evaluation.View{Kind: f.named.Kind, Table: f.named.Table, Looks: f.looks}
	if f.looks < 0 {
		return spec, usagef("--looks cannot be negative")
	}
	if anyGiven(cmd, f.prefix+"density") {
		view.Density = &f.density
	}
	if anyGiven(cmd, f.prefix+"floor") {
		view.Floor = &f.floor
	}
	spec, err = view.Over(spec)
	if spec.Kind == field.Custom && view.Density != nil {
		return spec, usagef("a table of points has no density: --%[1]sdensity needs another --%[1]sfield", f.prefix)
	}
	if errors.Is(err, evaluation.ErrNoPoints) {
		return spec, usagef("the %s field shows every active row, so it takes no --%[2]sdensity, --%[2]sfloor or --looks", f.kind, f.prefix)
	}
	return spec, err
}

// maxFISTA is far more than float64 can use, and keeps a slip of the finger from running for ever.
const maxFISTA = 1_000_000

func addFISTAFlag(cmd *cobra.Command, iterations *int) {
	cmd.Flags().IntVar(iterations, "fista", 0, "walk the control fista with `N` iterations (default: a count that takes about as long as the network)")
}

func checkFISTA(cmd *cobra.Command, iterations int) error {
	if anyGiven(cmd, "fista") && (iterations < 1 || iterations > maxFISTA) {
		return usagef("--fista must be from 1 to %d", maxFISTA)
	}
	return nil
}
