package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/atomicfile"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

func init() { register(newDemoCommand) }

const demoEpochs = 8

type demoFlags struct {
	out               string
	problems, threads int
	force             bool
}

func newDemoCommand() *cobra.Command {
	var f demoFlags
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run gen, train and eval at a small size",
		Long: `Demo generates a dataset in four dimensions, trains a network on it, and evaluates that beside
its controls. It leaves the dataset, the model and a report in a folder.`,
		Example: `  surfmove demo
  surfmove demo --out first-try`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the `folder` to write (default: a new temporary one)")
	cmd.Flags().IntVar(&f.problems, "problems", 40_000, "number of problems to learn from")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace the results of an earlier demo in that folder")
	addThreadsFlag(cmd, &f.threads)
	return cmd
}

func (f *demoFlags) run(cmd *cobra.Command) (err error) {
	if f.out == "" {
		f.out, err = os.MkdirTemp("", "surfmove-demo-")
	} else {
		err = os.MkdirAll(f.out, 0o777)
	}
	if err != nil {
		return err
	}
	data, modelPath, reportPath := filepath.Join(f.out, "data"), filepath.Join(f.out, "model.safetensors"), filepath.Join(f.out, "report.html")
	for _, path := range []string{modelPath, reportPath} {
		if err := atomicfile.CheckTarget(path, f.force); err != nil {
			return err
		}
	}

	settings := dataset.Settings{
		Generator: study.Spheres(4),
		Field:     field.Spec{Kind: field.Cube, Density: 5}, Problems: f.problems,
	}
	step := func(format string, args ...any) { notef(cmd, "$ surfmove %s", printable(fmt.Sprintf(format, args...))) }
	step("gen --family sphere --dim 4 --field cube --density 5 --problems %d --out %s", f.problems, data)
	progress, finish := newProgress(cmd, "problems")
	_, err = dataset.Generate(cmd.Context(), data, settings, dataset.Options{Threads: f.threads, Force: f.force, Progress: progress})
	if finish(); err != nil {
		return err
	}

	step("train --data %s --epochs %d --out %s", data, demoEpochs, modelPath)
	model, err := trainWithProgress(cmd, net.Options{Data: []string{data}, Epochs: demoEpochs, Threads: f.threads})
	if err != nil {
		return err
	}
	if err := model.Save(modelPath); err != nil {
		return err
	}

	step("eval --model %s --report %s", modelPath, reportPath)
	e, err := evaluateWithProgress(cmd, study.Request{
		Model: model, Name: filepath.Base(modelPath), Generator: settings.Generator, Problems: defaultEvalProblems, Threads: f.threads,
	})
	if err != nil {
		return err
	}
	result := struct {
		*study.Evaluation
		Dataset string `json:"dataset"`
		Model   string `json:"model"`
		Report  string `json:"report"`
	}{e, data, modelPath, reportPath}
	if err := emit(cmd, result, func(w io.Writer) { printEvaluation(w, e) }); err != nil {
		return err
	}
	return writeEvaluationPage(cmd, reportPath, e, commandLine(cmd, nil))
}
