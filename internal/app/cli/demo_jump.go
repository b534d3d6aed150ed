package cli

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp/mps"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/problems"
)

const (
	demoLP, demoJumpData, demoJumpModel, demoJumpReport = "jump.mps", "jump-data", "jump.safetensors", "jump.html"
	demoJumpDim, demoJumpInstances, demoJumpEpochs      = 20, 20_000, 20
)

var demoShares = problems.Shares{"cost": 0.5}

// jump trains a network on one random LP whose costs vary, and times it on other instances.
func (f *demoFlags) jump(cmd *cobra.Command, keepData bool) (_ *evaluation.Starts, err error) {
	file, data, path, page := filepath.Join(f.out, demoLP), filepath.Join(f.out, demoJumpData), filepath.Join(f.out, demoJumpModel), filepath.Join(f.out, demoJumpReport)
	in, err := evaluation.Spheres(demoJumpDim).Instance(0)
	if err != nil {
		return nil, err
	}
	base := in.Problem()
	base.Name = "jump"
	training, errTraining := problems.Vary(base, demoShares, 0, false, f.walks(demoJumpInstances))
	test, errTest := problems.Vary(base, demoShares, 0, true, f.walks(defaultEvalProblems))
	if err := cmp.Or(errTraining, errTest, atomicfile.Replace(file, func(w io.Writer) error { return mps.Write(w, base) })); err != nil {
		return nil, err
	}
	settings, err := dataset.Settings{Field: field.Spec{Kind: field.Whole}}.Use(training)
	if err != nil {
		return nil, err
	}
	if !keepData {
		defer func() { err = errors.Join(err, os.RemoveAll(data)) }()
	}
	demoStep(cmd, "gen --from %s --vary %v --field whole --problems %d --out %s", file, demoShares, settings.Problems, data)
	model, err := f.fit(cmd, settings, net.Options{Data: []string{data}, Epochs: demoJumpEpochs}, path)
	if err != nil {
		return nil, err
	}
	demoStep(cmd, "eval --model %s %s --vary %v --problems %d --report %s", path, file, demoShares, test.Len(), page)
	starts, err := startsWithProgress(cmd, evaluation.StartsRequest{Model: model, ModelName: demoJumpModel, Set: test, Problems: test.Len()})
	if err != nil {
		return nil, err
	}
	if err := atomicfile.Replace(page, report.StartsPage(starts, commandLine(cmd, nil)).Write); err != nil {
		return nil, err
	}
	notef(cmd, "the report is in %s", printable(page))
	return starts, nil
}
