package cli

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

type sweepFlags struct {
	slurmFlags
	set              setFlags
	from             []string
	sweep            sweep.Sweep
	grid             sweep.Grid
	dims             dimList
	families, fields []string
	hidden           []string
	beside           report.Beside
	maxData          string
	dryRun, details  bool
}

func (f *sweepFlags) add(cmd *cobra.Command) {
	flags, s, g := cmd.Flags(), &f.sweep, &f.grid
	flags.SortFlags = false
	flags.Var(&f.dims, "dim", "dimensions, such as 3,4 or 3-6,10")
	flags.StringSliceVar(&f.fields, "field", []string{string(field.Cross), string(field.Cube)}, fmt.Sprint("`fields` of ", field.Kinds(), ", or CSV or .npy files of points"))
	flags.IntSliceVar(&g.Densities, "density", []int{3, 5}, "odd densities")
	flags.Var(newFloatList(&g.Radii, 0), "radius", "radii of the field")
	flags.BoolSliceVar(&g.Floors, "floor", nil, "add the floor to each image; --floor=false,true compares (default: only for mosaic)")
	flags.Lookup("floor").NoOptDefVal = "true"
	flags.IntSliceVar(&g.Looks, "looks", nil, "most tiles that a step may add to a mosaic; these cells share one model")
	flags.BoolSliceVar(&g.Planes, "planes", nil, "let an attention network use its reader of planes; --planes=true,false compares, with one model (default true)")
	flags.Lookup("planes").NoOptDefVal = "true"
	flags.StringSliceVar(&g.Archs, "arch", nil, "architectures, or "+sweep.NoNetwork+" for the controls alone (default: each field's usual one)")
	flags.StringArrayVar(&f.hidden, "hidden", nil, "`widths` of one network's hidden layers, such as 256,256; repeat it to compare networks")
	flags.IntSliceVar(&g.Layers, "layers", nil, "numbers of layers of a graph or an attention network")
	flags.IntVar(&g.Seeds, "seeds", 1, "number of training seeds")
	flags.StringVar(&s.ModelName, "model", "", "train none, and sweep "+modelChoices)
	flags.StringSliceVar(&s.Controls, "controls", nil, "further controls, by `names`")
	flags.StringSliceVar(&f.families, "family", []string{string(lp.Sphere)}, "families of the problems, which take turns")
	flags.StringArrayVar(&f.from, "from", nil, "sweep on these LP `files`, or a folder, a pattern or @list, in place of --dim and --family")
	f.set.add(cmd)
	flags.IntVar(&s.Rows, "rows", 0, "random rows in each problem (default: by family)")
	flags.Uint64Var(&s.Seed, "seed", 0, "seed of the problems")
	flags.IntVar(&s.Problems, "problems", 50_000, "problems in an epoch")
	flags.IntVar(&s.Epochs, "epochs", 12, "epochs of each training")
	flags.BoolVar(&s.Fresh, "fresh", true, "generate new problems for every epoch")
	flags.IntVar(&s.EvalProblems, "eval-problems", defaultEvalProblems, "problems to evaluate on")
	addFISTAFlag(cmd, &s.FISTA)
	addDecodeFlag(cmd, &s.Decoding)
	flags.StringArrayVar(&f.beside.Files, "beside", nil, "add this results.csv `file` of another sweep to the plots of problems solved (repeatable)")
	flags.StringVar(&s.Dir, "out", "", "the `folder` to write")
	flags.BoolVar(&s.Force, "force", false, "replace a sweep that has other settings, or a cell's file that is not ours")
	flags.StringVar(&f.maxData, "max-data", "8GB", "skip a cell whose dataset would exceed this `size`")
	flags.BoolVar(&f.details, "details", false, "print every control, the cosines and the times of training")
	flags.BoolVar(&f.dryRun, "dry-run", false, "estimate the cost, and stop")
	flags.StringVar(&s.Device, "device", "cpu", "train on cpu, cuda or cuda:N")
	addThreadsFlag(cmd, &s.Threads)
	addSlurmFlags(cmd, &f.slurmFlags, "cells")
}

// plan checks the flags and finds the cells.
func (f *sweepFlags) plan(cmd *cobra.Command, args []string) (err error) {
	s, g := &f.sweep, &f.grid
	switch {
	case s.Dir == "":
		return usagef("give the dimensions with --dim and the folder with --out")
	case min(g.Seeds, s.Problems, s.Epochs, s.EvalProblems) < 1:
		return usagef("--seeds, --problems, --epochs and --eval-problems must be positive")
	case s.Force && anyGiven(cmd, "shard", "finish"):
		return usagef("a process that shares its folder cannot replace what is in it, so --force does not go with --shard or --finish")
	case s.ModelName != "" && anyGiven(cmd, "arch", "hidden", "layers", "seeds", "problems", "epochs", "fresh"):
		return usagef("--model trains nothing, so it does not go with --arch, --hidden, --layers, --seeds, --problems, --epochs or --fresh; " +
			"--eval-problems is the number of problems to walk")
	}
	if err := checkFISTA(cmd, s.FISTA); err != nil {
		return err
	}
	g.MaxDataBytes, err = humanize.ParseBytes(f.maxData)
	if err != nil {
		return usagef("--max-data is a size such as 20GB, not %q", f.maxData)
	}
	for _, text := range f.hidden {
		widths, err := sweep.ParseWidths(text)
		if err != nil {
			return usagef("--hidden: %w", err)
		}
		g.Hidden = append(g.Hidden, widths)
	}
	s.Families = convert[lp.Family](f.families)
	s.Outputs = report.SweepOutputs()
	if err := f.readSet(cmd, args); err != nil {
		return err
	}
	if err := f.readInputs(cmd); err != nil {
		return err
	}
	if err := f.findDims(); err != nil {
		return err
	}
	if err := s.Plan(*g); err != nil {
		return err
	}
	for _, skip := range s.Skipped {
		notef(cmd, "skipping %v: %s", skip.Design, printable(skip.Reason))
	}
	return nil
}

// readSet gives the sweep the problems of --from, and their dimension.
func (f *sweepFlags) readSet(cmd *cobra.Command, args []string) error {
	switch {
	case f.from == nil && len(args) > 0:
		return usagef("%q follows no flag: files come after --from", args[0])
	case f.from == nil && f.set.given():
		return usagef("--maximize and --minimize need files, with --from")
	case f.from != nil && anyGiven(cmd, "family", "dim", "rows"):
		return usagef("--from takes the place of --family, --dim and --rows")
	}
	if err := f.set.find(cmd, slices.Concat(f.from, args)); err != nil || f.from == nil {
		return err
	}
	set, err := f.set.load(cmd, f.sweep.Seed, false, f.sweep.Problems)
	if err != nil {
		return err
	}
	dim, warnings, err := f.sweep.Use(cmd.Context(), set)
	warnOfSome(cmd, warnings)
	f.dims = dimList{dim}
	return err
}

// readInputs reads the files of --beside and --model, and refuses one that the sweep would replace.
func (f *sweepFlags) readInputs(cmd *cobra.Command) (err error) {
	s, g := &f.sweep, &f.grid
	if err := checkOutputName(s.Dir); err != nil {
		return err
	}
	if results := filepath.Join(s.Dir, sweep.ResultsFile); checkOutputName(results, f.beside.Files...) != nil {
		return fmt.Errorf("the sweep replaces %s, so --beside cannot read it: copy it out of the folder", results)
	}
	s.Inputs = slices.Concat([]string{s.ModelName}, f.beside.Files, f.set.inputs())
	if err := f.readFields(cmd); err != nil {
		return err
	}
	for _, path := range f.beside.Files {
		designs, err := sweep.ReadResults(path, s.Common)
		if err != nil {
			return err
		}
		f.beside.Designs = append(f.beside.Designs, designs...)
	}
	if s.ModelName == "" {
		return nil
	}
	s.Model, err = loadModel(s.ModelName, 0)
	if err != nil {
		return err
	}
	if s.Model.Jumps() {
		return errSweepOfJumps
	}
	if f.from == nil {
		warnOfRandom(cmd, evaluation.NamedModel{Name: s.ModelName, Model: s.Model}, s.Families, "--from gives files, and --family chooses other problems")
	} else {
		warn(cmd, s.SeenBefore()...)
	}
	// The model's own field stands in for the settings that were not given.
	own := ownField(s.Model, anyGiven(cmd, "field"))
	if !anyGiven(cmd, "field") {
		if !own.HasPoints() && anyGiven(cmd, "density", "radius") {
			return usagef("%s reads the field %v, which has no density or radius: choose another with --field", s.ModelName, own)
		}
		g.Fields = []field.Kind{own.Kind}
		if own.Kind == field.Custom {
			if anyGiven(cmd, "density") {
				return usagef("%s reads a table of points, which has no density: choose another field with --field", s.ModelName)
			}
			g.Fields, g.Tables = nil, []sweep.NamedTable{{Name: "table " + own.Table.Digest(), Table: own.Table}}
		}
	}
	// The density of a star that it never learned from would be far too much for a cube.
	suits := s.Model.Info().Field.HasPoints() || slices.Equal(g.Fields, []field.Kind{own.Kind})
	if own.Density > 0 && suits && !anyGiven(cmd, "density") {
		g.Densities = []int{own.Density}
	}
	if own.HasPoints() && !anyGiven(cmd, "radius") {
		g.Radii = []float64{own.Radius}
	}
	if own.Floor != own.Kind.DefaultFloor() && !anyGiven(cmd, "floor") {
		g.Floors = []bool{own.Floor}
	}
	return nil
}
