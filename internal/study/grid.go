package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

// maxCells keeps a slip of the finger from planning for ever.
const maxCells = 100_000

// Common holds what all cells of a sweep share, and so what makes their results comparable.
type Common struct {
	Families     []lp.Family      `json:"families"`
	Rows         int              `json:"rows"`
	Seed         uint64           `json:"seed"`
	Problems     int              `json:"problems"`
	Epochs       int              `json:"epochs"`
	Fresh        bool             `json:"fresh"`
	EvalProblems int              `json:"eval_problems"`
	Decoding     surface.Decoding `json:"decode"`
}

// Grid lists the values whose every combination is a cell.
type Grid struct {
	Dims      []int
	Fields    []field.Kind
	Densities []int
	Radii     []float64
	// Archs may be empty, for each field's usual one.
	Archs []string
	Seeds int
	// MaxDataBytes is the largest dataset that a cell may write.
	MaxDataBytes uint64
}

// Design is a cell without its training seed.
type Design struct {
	field.Spec
	Arch string `json:"arch"`
}

// Cell is one training and its evaluation.
type Cell struct {
	Design
	Seed int `json:"seed"`
}

// Skip is a design that cannot be run.
type Skip struct {
	Design
	Reason string `json:"reason"`
}

func (d Design) String() string {
	if d.Kind == field.Facets {
		return fmt.Sprintf("n=%d facets %s", d.Dim, d.Arch)
	}
	return fmt.Sprintf("n=%d %s density %d radius %g %s", d.Dim, d.Kind, d.Density, d.Radius, d.Arch)
}

func (c Cell) String() string { return fmt.Sprintf("%v, seed %d", c.Design, c.Seed) }

// name is the stem of the cell's files.
func (c Cell) name() string {
	return fmt.Sprintf("n%d-%s-d%d-r%g-%s-s%d", c.Dim, c.Kind, c.Density, c.Radius, c.Arch, c.Seed)
}

func (c Common) generator(dim int) lp.Generator {
	return lp.Generator{Families: c.Families, MinDim: dim, MaxDim: dim, Rows: c.Rows, Seed: c.Seed}
}

func (c Common) dataset(d Design, problems int) dataset.Settings {
	return dataset.Settings{Generator: c.generator(d.Dim), Field: d.Spec, Problems: problems}
}

func Distinct[T comparable](values []T) (kept []T) {
	seen := map[T]bool{}
	for _, v := range values {
		if !seen[v] {
			seen[v], kept = true, append(kept, v)
		}
	}
	return kept
}

// designs returns every combination once, with the densities rising.
func (g Grid) designs() (designs []Design) {
	archs := g.Archs
	if len(archs) == 0 {
		archs = []string{""}
	}
	for _, dim := range slices.Sorted(slices.Values(g.Dims)) {
		for _, kind := range g.Fields {
			for _, arch := range archs {
				if kind == field.Facets {
					designs = append(designs, Design{field.Spec{Kind: kind, Dim: dim}, cmp.Or(arch, "facet")})
					continue
				}
				for _, radius := range g.Radii {
					for _, density := range slices.Sorted(slices.Values(g.Densities)) {
						designs = append(designs, Design{field.Spec{Kind: kind, Dim: dim, Density: density, Radius: radius + 0}, cmp.Or(arch, "mlp")})
					}
				}
			}
		}
	}
	return Distinct(designs)
}

// validate reports what is a mistake in every cell that has it, and so no reason to skip one.
func (g Grid) validate(c Common) error {
	size := float64(g.Seeds)
	for _, values := range []int{len(g.Dims), len(g.Fields), len(g.Densities), len(g.Radii), max(len(g.Archs), 1)} {
		size *= float64(values)
	}
	if size < 1 || size > maxCells {
		return fmt.Errorf("the grid has %g cells, and must have 1 to %d", size, maxCells)
	}
	for _, kind := range g.Fields {
		for _, radius := range g.Radii {
			if err := (field.Spec{Kind: kind, Dim: 2, Density: 3, Radius: radius}).Validate(); err != nil {
				return err
			}
		}
	}
	for _, arch := range g.Archs {
		if _, err := (net.Options{Arch: arch}).Network(field.Spec{}); errors.Is(err, net.ErrUnknownArch) {
			return err
		}
	}
	return lp.Generator{Families: c.Families, MinDim: 2, MaxDim: 2, Rows: c.Rows}.Validate()
}

// cells returns the cells that can be run, and the designs that cannot.
func (g Grid) cells(c Common) (cells []Cell, skips []Skip, err error) {
	if err := g.validate(c); err != nil {
		return nil, nil, err
	}
	skips = []Skip{}
	for _, d := range g.designs() {
		if err := g.check(c, d); err != nil {
			skips = append(skips, Skip{d, err.Error()})
			continue
		}
		for seed := range g.Seeds {
			cells = append(cells, Cell{d, seed})
		}
	}
	if cells == nil {
		return nil, nil, fmt.Errorf("no cell of the grid can be run: %v: %s", skips[0].Design, skips[0].Reason)
	}
	return cells, skips, nil
}

func (g Grid) check(c Common, d Design) error {
	if err := cmp.Or(c.generator(d.Dim).Validate(), d.Validate()); err != nil {
		return err
	}
	if _, err := (net.Options{Arch: d.Arch}).Network(d.Spec); err != nil {
		return err
	}
	if bytes := d.problemBytes() * float64(c.Problems); bytes > float64(g.MaxDataBytes) {
		return fmt.Errorf("its dataset would take about %s, and --max-data is %s", humanize.SIWithDigits(bytes, 1, "B"), humanize.Bytes(g.MaxDataBytes))
	}
	return nil
}

// problemBytes estimates the size of one walk's pairs: 1.2 n steps, with half of n rows active.
func (d Design) problemBytes() float64 {
	n := float64(d.Dim)
	image := cmp.Or(float64(d.Pixels()), n*n/2)
	return (1.2*n + 1) * 4 * (image + 2*n)
}
