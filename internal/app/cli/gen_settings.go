package cli

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// check reports flags that do not go together.
func (f *genFlags) check(cmd *cobra.Command, args []string) error {
	switch {
	case f.out == "":
		return usagef("give the dataset's folder with --out")
	case f.from == nil && len(args) > 0:
		return usagef("%q follows no flag: files to walk come after --from", args[0])
	case f.from == nil && f.set.hasInstances():
		return errNoBase(cmd)
	case field.Kind(f.field) == field.Whole && !f.set.hasInstances():
		return usagef("the field whole shows instances of one LP, which share its matrix: give that LP with --from, and --instances or --vary")
	case f.from == nil && !anyGiven(cmd, "dim") && pointsFile(f.field) == "":
		return usagef("give the dimension with --dim, or files with --from")
	case f.compress != "none" && f.compress != "zstd":
		return usagef("--compress is none or zstd, not %q", f.compress)
	case f.settings.Labeller.Validate() != nil:
		return usagef("--labeller: %w", f.settings.Labeller.Validate())
	case !f.mps && anyGiven(cmd, "only", "evaluation"):
		return usagef("--only and --evaluation need --mps")
	case f.mps && anyGiven(cmd, "slurm", "slurm-print", "shard", "finish", "model", "columns"):
		return usagef("--mps writes problems, not shards, so it takes no --model, --columns, --shard or --slurm")
	}
	return cmp.Or(f.checkSource(cmd), f.command.check(cmd), checkOutputName(f.out))
}

// checkSource is check for the flags of addSource.
func (f *genFlags) checkSource(cmd *cobra.Command) error {
	switch kind := field.Kind(f.field); {
	case f.from != nil && anyGiven(cmd, "family", "dim", "rows", "evaluation"):
		return usagef("--from takes the place of --family, --dim, --rows and --evaluation")
	case f.from == nil && f.set.given():
		return usagef("--maximize and --minimize need files, with --from")
	case pointsFile(f.field) != "" && anyGiven(cmd, "density"):
		return usagef("a file of points has no density")
	case kind.Validate() == nil && !kind.HasPoints() && (anyGiven(cmd, "density", "radius") || f.settings.Field.Floor):
		return usagef("the %s field has no density, no radius and no floor", kind)
	}
	return nil
}

// complete turns the flags into settings, and reads the files and the model that they name.
func (f *genFlags) complete(cmd *cobra.Command, args []string) error {
	s := &f.settings
	named, err := readField(cmd, "field", string(f.fieldKind(cmd)))
	if err != nil {
		return err
	}
	s.Field.Kind, s.Field.Table = named.Kind, named.Table
	if named.Kind == field.Custom {
		s.Field.Density = 0
	}
	s.Generator, s.Compress = f.over(cmd, evaluation.Spheres(named.Dim)), f.compress == "zstd"
	if !anyGiven(cmd, "floor") {
		s.Field.Floor = s.Field.Kind.DefaultFloor()
	}
	for _, name := range f.columns {
		column := dataset.Column(strings.TrimSpace(name))
		if err := column.Validate(); err != nil {
			return usagef("--columns: %w", err)
		}
		s.Columns = append(s.Columns, column)
	}
	if err := f.set.find(cmd, slices.Concat(f.from, args)); err != nil {
		return err
	}
	if err := checkNotInputs(f.outputs(), slices.Concat(f.set.inputs(), commandFiles(f.command.command), []string{f.model, pointsFile(f.field), pointsFile(f.guide.kind)})); err != nil {
		return err
	}
	if err := f.loadGuide(cmd); err != nil {
		return err
	}
	if !anyGiven(cmd, "problems") && (f.from == nil || f.set.varies()) {
		s.Problems = defaultGenProblems
	}
	if f.from == nil {
		return nil
	}
	return f.readSet(cmd)
}

// outputs lists the files in the folder that this run may replace.
func (f *genFlags) outputs() []string {
	// Writing reports a folder that cannot be read.
	if !f.mps {
		paths, _ := dataset.Paths(f.out)
		return paths
	}
	paths, _ := fs.Glob(os.DirFS(f.out), "problem-*.mps")
	for i, name := range paths {
		paths[i] = filepath.Join(f.out, name)
	}
	return paths
}

func (f *genFlags) fieldKind(cmd *cobra.Command) field.Kind {
	switch {
	case f.field != "":
		return field.Kind(f.field)
	case (f.from != nil || f.dim.low != f.dim.high) && !anyGiven(cmd, "density", "radius") && !f.settings.Field.Floor:
		return field.Facets
	}
	return field.Cube
}

// readSet puts the user's problems in the settings, and warns of each file that is skipped.
func (f *genFlags) readSet(cmd *cobra.Command) error {
	set, err := f.set.load(cmd, f.generator.Seed, false, max(f.settings.Problems, 1))
	if err != nil {
		return err
	}
	s, err := f.settings.Use(set)
	if err != nil {
		return err
	}
	s, err = s.SkipUnusable(cmd.Context(), f.options.Threads)
	var warnings []string
	for _, file := range s.Files {
		if note := file.Note(); note != "" {
			warnings = append(warnings, fmt.Sprintf("%s: so that float64 can walk it, %s", file.Name, note))
		}
	}
	if set.Len() > 1 {
		for _, skipped := range s.Skipped {
			warnings = append(warnings, fmt.Sprintf("%s is skipped: %s", skipped.Name, skipped.Reason))
		}
	}
	warnOfSome(cmd, warnings)
	if anyGiven(cmd, "problems") {
		s.Problems = f.settings.Problems
	} else if s.Instances == nil {
		s.Problems = defaultStarts * len(s.Files)
	}
	f.settings = s
	return err
}

func (f *genFlags) loadGuide(cmd *cobra.Command) error {
	if f.command.command != "" {
		return nil
	}
	model, err := f.guide.load(cmd, f.model)
	if model == nil {
		return err
	}
	id := model.Digest()
	if model.AnyField() {
		// The same weights walk differently on another field.
		id = fmt.Sprintf("%s on %v", id, model.Field())
	}
	if model.Looks() > 0 {
		id = fmt.Sprintf("%s with up to %d looks", id, model.Looks())
	}
	if !f.guide.planes {
		id += " without planes"
	}
	f.settings.Guide = &dataset.Guide{ID: id, New: func() surface.Policy { return model }}
	return nil
}
