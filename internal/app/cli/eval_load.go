package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

// loadModels opens --model and --against. --rounds and --planes are for --model alone, so that a
// model can be set against itself.
func (f *evalFlags) loadModels(cmd *cobra.Command, r *evaluation.Request) (err error) {
	var models []evaluation.NamedModel
	for i, name := range f.against {
		if slices.Contains(f.against[:i], name) {
			return usagef("--against names %s twice", name)
		}
		if isCommand(name) {
			continue
		}
		model, err := openModel(name)
		if err != nil {
			return err
		}
		if _, err := evaluate.FindControl(name); err == nil || name == evaluation.Network {
			name = "./" + name
		}
		models = append(models, evaluation.NamedModel{Name: name, Model: model})
	}
	if f.command.command != "" {
		r.Against = models
		_, err = f.showToAll(cmd, models)
		return err
	}
	model, err := f.model.open(cmd, r.ModelName)
	if err != nil {
		return err
	}
	models = slices.Insert(models, 0, evaluation.NamedModel{Name: r.ModelName, Model: model})
	shown, err := f.showToAll(cmd, models)
	r.Model, r.Against = models[0].Model, models[1:]
	if err == nil && !shown {
		r.Model, err = f.model.show(cmd, r.ModelName, model)
	}
	return err
}

// showToAll shows the field that the flags name to those of the models that can read other fields,
// and reports whether there is one. Graph and attention read different kinds, so it is enough that one can.
func (f *evalFlags) showToAll(cmd *cobra.Command, models []evaluation.NamedModel) (shown bool, refusal error) {
	var warnings []string
	for i, m := range models {
		if !m.Model.AnyField() {
			continue
		}
		model, err := f.model.show(cmd, m.Name, m.Model)
		if err != nil {
			refusal, warnings = cmp.Or(refusal, err), append(warnings, fmt.Sprintf("%v; it keeps the field %v", err, m.Model.Field()))
			continue
		}
		models[i].Model, shown = model, true
	}
	if !shown && f.command.command == "" {
		return false, refusal
	}
	warn(cmd, warnings...)
	return shown, nil
}

func usualProblems(name string, model *net.Model) lp.Generator {
	if builtinModels[name] != nil {
		return evaluation.Spheres(evaluation.UsualDim) // its own problems would take minutes
	}
	return evaluate.OwnProblems(model.Info())
}

// load returns the request with its model and its problems.
func (f *evalFlags) load(cmd *cobra.Command, files []string) (evaluation.Request, error) {
	r := f.request
	if err := f.loadModels(cmd, &r); err != nil {
		return r, err
	}
	var usual lp.Generator
	var err error
	if r.Model != nil {
		usual = usualProblems(r.ModelName, r.Model)
	} else {
		usual, err = f.command.describe(cmd, &f.model, &r)
	}
	if err != nil {
		return r, err
	}
	if r.Model != nil && r.Model.Field().Kind == field.Custom {
		usual.MinDim = r.Model.Field().Table.Dim()
		usual.MaxDim = usual.MinDim
	}
	r.Generator = f.over(cmd, usual)
	if len(files) > 0 {
		r.Set, err = f.set.load(cmd, r.Generator.Seed, true, r.Problems)
		if err != nil {
			return r, err
		}
		if !anyGiven(cmd, "problems") {
			r.Problems = r.Set.Len()
		}
	}
	warnOfTraining(cmd, r)
	return r, nil
}

// warnOfTraining says where the problems are unlike those that a model learned from, or the very same.
func warnOfTraining(cmd *cobra.Command, r evaluation.Request) {
	for _, m := range append([]evaluation.NamedModel{{Name: r.ModelName, Model: r.Model}}, r.Against...) {
		if m.Model == nil {
			continue
		}
		if cmd.Flags().NArg() == 0 {
			warnOfRandom(cmd, m, r.Generator.Families, nameTheFiles)
		}
		warn(cmd, evaluation.SeenBefore(m.Name, m.Model.Info(), r.Set, r.Problems)...)
	}
}

// warnOfRandom is for a model that is about to walk random problems which the user did not choose.
func warnOfRandom(cmd *cobra.Command, m evaluation.NamedModel, families []lp.Family, advice string) {
	if evaluation.FromFiles(m.Model.Info().Training) && !anyGiven(cmd, "family") {
		warn(cmd, fmt.Sprintf("%s learned from LP files, but random %s problems are walked, which may be nothing like them: %s",
			m.Name, evaluation.JoinFamilies(evaluation.Distinct(families), ", "), advice))
	}
}
