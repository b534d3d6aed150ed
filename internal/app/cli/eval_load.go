package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

// loadModels shows the field that the flags name to every model that can read any field. --rounds
// is for --model alone, so that a model can be set against itself.
func (f *evalFlags) loadModels(cmd *cobra.Command, r *evaluation.Request) (err error) {
	view, viewed := f.model, false
	view.rounds = 0
	for i, name := range f.against {
		if slices.Contains(f.against[:i], name) {
			return usagef("--against names %s twice", name)
		}
		model, err := openModel(name)
		if err == nil && model.AnyField() {
			model, err = view.load(cmd, name)
			viewed = true
		}
		if err != nil {
			return err
		}
		if _, err := evaluate.FindControl(name); err == nil || name == evaluation.Network {
			name = "./" + name
		}
		r.Against = append(r.Against, evaluation.NamedModel{Name: name, Model: model})
	}
	if f.command.command != "" {
		return nil
	}
	if viewed {
		r.Model, err = loadModel(r.ModelName, f.model.rounds)
		if err != nil || !r.Model.AnyField() {
			return err
		}
	}
	r.Model, err = f.model.load(cmd, r.ModelName)
	return err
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
	options, err := f.sense.options()
	if err != nil {
		return r, err
	}
	if err := f.loadModels(cmd, &r); err != nil {
		return r, err
	}
	var usual lp.Generator
	if r.Model != nil {
		usual = usualProblems(r.ModelName, r.Model)
	} else {
		usual, err = f.command.describe(cmd, &f.model, &r)
	}
	if err != nil {
		return r, err
	}
	r.Generator = f.over(cmd, usual)
	if len(files) > 0 {
		var warnings []string
		r.Files, warnings, err = evaluation.ReadFiles(files, options)
		warn(cmd, warnings...)
		r.Problems = len(r.Files)
	}
	return r, err
}
