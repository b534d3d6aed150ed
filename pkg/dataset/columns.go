package dataset

import (
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Column is the name of a column.
type Column string

// The optional columns. [Pair] says what they hold.
const (
	Rows   Column = "rows"
	RowIDs Column = "row_ids"
	Point  Column = "point"
)

type column struct {
	name Column
	// since is the format version that added an optional column, and 0 for one that every dataset has.
	since int
	storage
}

// A visit is a point of a walk with its label, from which each column takes its value.
type visit struct {
	*surface.Point
	label   *alfamove.Label
	problem int
	field   *field.Field
}

// A shape holds what the lengths of a pair's lists follow from.
type shape struct{ dim, active, image int }

// shaper returns the shapes of the pairs of a field.
func shaper(spec field.Spec) func(dim, active int) shape {
	if spec.AnyDim() {
		return func(dim, active int) shape { return shape{dim, active, active * dim} }
	}
	length := spec.ImageLen()
	return func(dim, active int) shape { return shape{dim, active, length} }
}

// columns lists the columns in the order of a shard. Writing, reading, checking and copying all
// follow from it. Each entry names its field of Batch and of Pair.
var columns = []column{
	{name: "problem", storage: &scalar[int64]{
		func(b *Batch) *[]int64 { return &b.Problem }, func(p *Pair) *int64 { return &p.Problem },
		func(v *visit) int64 { return int64(v.problem) },
	}},
	{name: "step", storage: &scalar[int32]{
		func(b *Batch) *[]int32 { return &b.Step }, func(p *Pair) *int32 { return &p.Step },
		func(v *visit) int32 { return int32(v.Step) },
	}},
	{name: "dim", storage: &scalar[int32]{
		func(b *Batch) *[]int32 { return &b.Dim }, func(p *Pair) *int32 { return &p.Dim },
		func(v *visit) int32 { return int32(len(v.U)) },
	}},
	{name: "active", storage: &scalar[int32]{
		func(b *Batch) *[]int32 { return &b.Active }, func(p *Pair) *int32 { return &p.Active },
		func(v *visit) int32 { return int32(len(v.Active)) },
	}},
	{name: "optimal", storage: &scalar[bool]{
		func(b *Batch) *[]bool { return &b.Optimal }, func(p *Pair) *bool { return &p.Optimal },
		func(v *visit) bool { return v.label.Optimal },
	}},
	{name: "slope", storage: &scalar[float32]{
		func(b *Batch) *[]float32 { return &b.Slope }, func(p *Pair) *float32 { return &p.Slope },
		func(v *visit) float32 { return float32(v.label.Direction[len(v.U)-1]) },
	}},
	{name: "image", storage: &lists[float32]{
		func(b *Batch) *ListsOf[float32] { return b.Image.generic() }, func(p *Pair) *[]float32 { return &p.Image },
		func(s shape) int { return s.image },
		func(dst []float32, v *visit) ([]float32, error) { return v.field.AppendImage(dst, &v.View) },
	}},
	{name: "direction", storage: &lists[float32]{
		func(b *Batch) *ListsOf[float32] { return b.Direction.generic() }, func(p *Pair) *[]float32 { return &p.Direction },
		func(s shape) int { return s.dim },
		func(dst []float32, v *visit) ([]float32, error) {
			return vec.AppendRounded(dst, v.label.Direction), nil
		},
	}},
	{name: "multipliers", storage: &lists[float32]{
		func(b *Batch) *ListsOf[float32] { return b.Multipliers.generic() }, func(p *Pair) *[]float32 { return &p.Multipliers },
		func(s shape) int { return s.active },
		func(dst []float32, v *visit) ([]float32, error) {
			return vec.AppendRounded(dst, v.label.Multipliers), nil
		},
	}},
	{name: Rows, since: 3, storage: &lists[float32]{
		func(b *Batch) *ListsOf[float32] { return b.Rows.generic() }, func(p *Pair) *[]float32 { return &p.Rows },
		func(s shape) int { return s.active * s.dim },
		func(dst []float32, v *visit) ([]float32, error) { return v.AppendRows(dst), nil },
	}},
	{name: RowIDs, since: 3, storage: &lists[int32]{
		func(b *Batch) *ListsOf[int32] { return &b.RowIDs }, func(p *Pair) *[]int32 { return &p.RowIDs },
		func(s shape) int { return s.active },
		func(dst []int32, v *visit) ([]int32, error) {
			for _, i := range v.Active {
				dst = append(dst, int32(i))
			}
			return dst, nil
		},
	}},
	{name: Point, since: 3, storage: &lists[float64]{
		func(b *Batch) *ListsOf[float64] { return &b.Point }, func(p *Pair) *[]float64 { return &p.Point },
		func(s shape) int { return s.dim },
		func(dst []float64, v *visit) ([]float64, error) { return append(dst, v.U...), nil },
	}},
}

// OptionalColumns returns the columns that a dataset has only if [Settings.Columns] names them.
func OptionalColumns() []Column { return optionalOf(columns) }

func optionalOf(columns []column) (names []Column) {
	for _, c := range columns {
		if c.since > 0 {
			names = append(names, c.name)
		}
	}
	return names
}

// Validate reports a name that is no column's.
func (c Column) Validate() error {
	if !slices.ContainsFunc(columns, func(known column) bool { return known.name == c }) {
		return fmt.Errorf("unknown column %q: choose among %v", string(c), OptionalColumns())
	}
	return nil
}

// columns returns those that a dataset with these settings has.
func (s Settings) columns() []column {
	return slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.since > 0 && !slices.Contains(s.Columns, c.name) })
}

func (c column) arrowField() arrow.Field {
	return arrow.Field{Name: string(c.name), Type: c.arrowType()}
}
