package cli

import (
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/sweep"
	"github.com/surfmove/surfmove/pkg/field"
)

var errSweepOfJumps = usagef("a sweep compares walks, and the field whole has none: use gen, train and eval for a network that jumps")

// readFields sorts the values of --field into kinds and tables.
func (f *sweepFlags) readFields(cmd *cobra.Command) error {
	g := &f.grid
	for _, value := range evaluation.Distinct(f.fields) {
		spec, err := readField(cmd, "field", value)
		if err != nil {
			return err
		}
		if spec.Kind == field.Whole {
			return errSweepOfJumps
		}
		if spec.Kind != field.Custom {
			g.Fields = append(g.Fields, spec.Kind)
			continue
		}
		name := printable(filepath.Base(value))
		if slices.ContainsFunc(g.Tables, func(t sweep.NamedTable) bool { return t.Table == spec.Table }) {
			return usagef("--field: %s holds the same points as another of the files", value)
		}
		if slices.ContainsFunc(f.fields, func(other string) bool { return other != value && filepath.Base(other) == filepath.Base(value) }) {
			name += " " + spec.Table.Digest()
		}
		g.Tables, f.sweep.Inputs = append(g.Tables, sweep.NamedTable{Name: name, Table: spec.Table}), append(f.sweep.Inputs, value)
	}
	if g.Fields == nil && anyGiven(cmd, "density") {
		return usagef("a file of points has no density")
	}
	return nil
}

// findDims takes the dimensions from the tables, unless --dim gives them.
func (f *sweepFlags) findDims() error {
	g := &f.grid
	g.Dims = f.dims
	if len(g.Dims) > 0 {
		return nil
	}
	for _, t := range g.Tables {
		g.Dims = append(g.Dims, t.Table.Dim())
	}
	if len(g.Dims) == 0 {
		return usagef("give the dimensions with --dim and the folder with --out")
	}
	return nil
}
