package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/managed"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

func init() { register(newDemoCommand) }

const (
	// The demo's image is thin, since on a dense one the control planes leaves a network little to add.
	demoDim, demoDensity             = 6, 9
	demoArch, demoLayers, demoEpochs = "attention", 4, 5
	// What the demo's folder holds.
	demoData, demoModel, demoReport = "data", "model.safetensors", "report.html"
	demoGraphReport                 = "graph.html"
	// The built-in model walks so many problems, on a mosaic that shows nearly every active row.
	demoGraphProblems, demoGraphDim, demoGraphDensity = 300, 10, 57
)

type demoFlags struct {
	out               string
	problems, threads int
	force             bool
}

type demoResult struct {
	*evaluation.Evaluation
	Dataset string `json:"dataset"`
	Model   string `json:"model"`
	Report  string `json:"report"`
	// Graph is the evaluation of the built-in graph model.
	Graph       *evaluation.Evaluation `json:"graph"`
	GraphReport string                 `json:"graph_report"`
	// Jump compares the starts on one LP's instances.
	Jump *evaluation.Starts `json:"jump"`
}

func newDemoCommand() *cobra.Command {
	var f demoFlags
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run gen, train and eval at a small size",
		Long: `Demo generates a dataset of plain images in six dimensions, trains a network on it, and evaluates that beside
its controls. Then it evaluates the built-in graph model on images in ten dimensions. Last, it trains and times
a network that jumps to the optimum of one LP whose costs vary. It leaves the models and the reports in a
folder. The datasets, of about 100 MB, are kept only with --out.`,
		Example: `  surfmove demo
  surfmove demo --out first-try`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the `folder` to write (default: a new temporary one, which keeps no dataset)")
	cmd.Flags().IntVar(&f.problems, "problems", 40_000, "number of problems to learn from")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace the results of an earlier demo in that folder")
	addThreadsFlag(cmd, &f.threads)
	return cmd
}

func (f *demoFlags) run(cmd *cobra.Command) (err error) {
	if f.problems < 1 {
		return usagef("--problems must be positive")
	}
	isTemporary := f.out == ""
	if isTemporary {
		f.out, err = os.MkdirTemp("", "surfmove-demo-")
		if err != nil {
			return err
		}
		defer func() { _ = os.Remove(f.out) }() // only if it failed, and left the folder empty
	}
	claim, err := claimFolder(f.out, f.force, []string{demoModel, demoReport, demoGraphReport, demoLP, demoJumpModel, demoJumpReport})
	if err != nil {
		return err
	}
	defer claim.Release()
	result := demoResult{Dataset: filepath.Join(f.out, demoData), Model: filepath.Join(f.out, demoModel), Report: filepath.Join(f.out, demoReport)}

	model, err := f.train(cmd, result.Dataset, result.Model)
	if isTemporary {
		err = errors.Join(err, os.RemoveAll(result.Dataset))
		result.Dataset = ""
	}
	if err != nil {
		return err
	}
	demoStep(cmd, "eval --model %s --problems %d --report %s", result.Model, f.walks(defaultEvalProblems), result.Report)
	result.Evaluation, err = f.evaluateToPage(cmd, result.Report, evaluation.Request{
		Model: model, ModelName: demoModel, Generator: evaluate.OwnProblems(model.Info()), Problems: f.walks(defaultEvalProblems),
	})
	if err != nil {
		return err
	}
	result.GraphReport = filepath.Join(f.out, demoGraphReport)
	result.Graph, err = f.evaluateGraph(cmd, result.GraphReport)
	if err != nil {
		return err
	}
	result.Jump, err = f.jump(cmd, !isTemporary)
	if err != nil {
		return err
	}
	return emit(cmd, result, func(w io.Writer) {
		printEvaluation(w, result.Evaluation, false)
		fmt.Fprintln(w)
		printEvaluation(w, result.Graph, false)
		fmt.Fprintln(w)
		printStarts(w, result.Jump)
	})
}

func (f *demoFlags) evaluateGraph(cmd *cobra.Command, page string) (*evaluation.Evaluation, error) {
	problems := f.walks(demoGraphProblems)
	spec := field.Spec{Kind: field.Mosaic, Density: demoGraphDensity, Floor: true}
	demoStep(cmd, "eval --model %s --field %s --density %d --family sphere --dim %d --problems %d --report %s",
		builtinGraphName, spec.Kind, spec.Density, demoGraphDim, problems, page)
	model, err := net.BuiltinGraph()
	if err != nil {
		return nil, err
	}
	model, err = model.WithField(spec, 0)
	if err != nil {
		return nil, err
	}
	return f.evaluateToPage(cmd, page, evaluation.Request{Model: model, ModelName: builtinGraphName, Generator: evaluation.Spheres(demoGraphDim), Problems: problems})
}

// walks is the number of problems to evaluate on. A demo that was made very small walks fewer, to stay quick.
func (f *demoFlags) walks(usual int) int { return min(usual, f.problems) }

// demoStep shows the command that does the same as the next step.
func demoStep(cmd *cobra.Command, format string, args ...any) {
	notef(cmd, "$ surfmove %s", printable(fmt.Sprintf(format, args...)))
}

func (f *demoFlags) train(cmd *cobra.Command, data, path string) (*net.Model, error) {
	demoStep(cmd, "gen --dim %d --field star --density %d --columns rows --problems %d --out %s", demoDim, demoDensity, f.problems, data)
	settings := dataset.Settings{
		Generator: evaluation.Spheres(demoDim), Field: field.Spec{Kind: field.Star, Density: demoDensity},
		Columns: []dataset.Column{dataset.Rows}, Problems: f.problems,
	}
	return f.fit(cmd, settings, net.Options{Data: []string{data}, Arch: demoArch, Layers: demoLayers, Epochs: demoEpochs}, path)
}

// fit generates the options' dataset, and trains the model at path on it.
func (f *demoFlags) fit(cmd *cobra.Command, settings dataset.Settings, options net.Options, path string) (*net.Model, error) {
	data := options.Data[0]
	if err := managed.OwnFolder(data); err != nil {
		return nil, err
	}
	progress, finish := newProgress(cmd, "problems")
	_, err := dataset.Generate(cmd.Context(), data, settings, dataset.Options{Threads: f.threads, Force: f.force, Progress: progress})
	finish()
	if err != nil {
		return nil, err
	}

	network := ""
	if options.Arch != "" {
		network = fmt.Sprintf(" --arch %s --layers %d", options.Arch, options.Layers)
	}
	demoStep(cmd, "train --data %s%s --epochs %d --out %s", data, network, options.Epochs, path)
	options.Threads = f.threads
	endTraining := showTraining(cmd, &options)
	model, err := net.Train(cmd.Context(), options)
	endTraining()
	if err != nil {
		return nil, err
	}
	if err := managed.Unlink(path); err != nil {
		return nil, err
	}
	return model, model.Save(path)
}

func (f *demoFlags) evaluateToPage(cmd *cobra.Command, path string, r evaluation.Request) (*evaluation.Evaluation, error) {
	r.AllDecodings, r.Threads = true, f.threads
	e, err := evaluateWithProgress(cmd, r)
	if err != nil {
		return nil, err
	}
	page, err := report.EvalPage(cmd.Context(), e, commandLine(cmd, nil))
	if err != nil {
		return nil, err
	}
	if err := atomicfile.Replace(path, page.Write); err != nil {
		return nil, err
	}
	notef(cmd, "the report is in %s", printable(path))
	return e, nil
}
