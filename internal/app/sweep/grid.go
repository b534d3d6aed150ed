package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

// maxCells keeps a slip of the finger from planning for ever.
const maxCells = 100_000

// Grid lists the values whose every combination is a cell. A value that a field or an architecture
// has no use for is left out of its cells.
type Grid struct {
	Dims   []int
	Fields []field.Kind
	// Tables are further fields, each of which fits one dimension.
	Tables    []NamedTable
	Densities []int
	Radii     []float64
	// The other lists may be empty, for each field's or architecture's usual value.
	Floors []bool
	Looks  []int
	Planes []bool
	Archs  []string
	Hidden []Widths
	Layers []int
	Seeds  int
	// MaxDataBytes is the largest dataset that a cell may write.
	MaxDataBytes uint64
}

// NamedTable is a custom field with the name that its figures stand under.
type NamedTable struct {
	Name  string
	Table field.Table
}

// vary returns each design with each of the values, or as it is if there are none.
func vary[T any](designs []Design, values []T, set func(*Design, T)) (varied []Design) {
	if len(values) == 0 {
		return designs
	}
	for _, d := range designs {
		for _, v := range values {
			with := d
			set(&with, v)
			varied = append(varied, with)
		}
	}
	return varied
}

func sorted(values []int) []int { return slices.Sorted(slices.Values(values)) }

// designs returns every combination once, with the densities and then the looks rising.
func (g Grid) designs(given *net.Model) []Design {
	var fields []Design
	for _, kind := range g.Fields {
		fields = append(fields, Design{Spec: field.Spec{Kind: kind}})
	}
	for _, t := range g.Tables {
		fields = append(fields, Design{Spec: t.Table.Spec(), TableName: t.Name})
	}
	designs := vary([]Design{{}}, sorted(g.Dims), func(d *Design, dim int) { d.Dim = dim })
	designs = vary(designs, fields, func(d *Design, f Design) {
		d.Kind, d.Table, d.TableName, d.Floor = f.Kind, f.Table, f.TableName, f.Kind.DefaultFloor()
		d.Arch = net.DefaultArch(d.Spec)
	})
	if given != nil {
		designs = vary(designs, []string{given.Digest()}, func(d *Design, id string) { d.Arch, d.Model = given.Info().Arch, id })
	}
	designs = vary(designs, g.Floors, func(d *Design, floor bool) { d.Floor = floor })
	designs = vary(designs, g.Archs, func(d *Design, arch string) { d.Arch = arch })
	designs = vary(designs, g.Hidden, func(d *Design, hidden Widths) { d.Hidden = hidden })
	designs = vary(designs, g.Layers, func(d *Design, layers int) { d.Layers = layers })
	designs = vary(designs, g.Planes, func(d *Design, on bool) { d.NoPlanes = !on })
	designs = vary(designs, g.Radii, func(d *Design, radius float64) { d.Radius = radius + 0 }) // −0 becomes 0
	designs = vary(designs, sorted(g.Densities), func(d *Design, density int) { d.Density = density })
	designs = vary(designs, sorted(g.Looks), func(d *Design, looks int) { d.Looks = looks })
	for i := range designs {
		designs[i].dropUnused()
	}
	return evaluation.Distinct(designs)
}

// dropUnused clears the settings that mean nothing to the design's field or architecture.
func (d *Design) dropUnused() {
	if !d.HasPoints() {
		d.Spec = field.Spec{Kind: d.Kind, Dim: d.Dim}
	}
	if !d.HasDensity() {
		d.Density = 0
	}
	if !d.HasNetwork() {
		d.Hidden = ""
	}
	if !net.HasLayers(d.Arch) {
		d.Layers = 0
	}
	if !net.HasPlanes(d.Arch) {
		d.NoPlanes = false
	}
	if !d.HasTiles() || d.HasNetwork() && !net.TakesLooks(d.Arch) {
		d.Looks = 0
	}
}

// validate reports what is a mistake in every cell that has it, and so no reason to skip one.
func (g Grid) validate(c Common) error {
	fields := len(g.Fields) + len(g.Tables)
	size := float64(g.Seeds * min(len(g.Dims), fields, 1))
	for _, values := range []int{
		len(g.Dims), fields, len(g.Densities), len(g.Radii), len(g.Floors), len(g.Looks), len(g.Planes), len(g.Archs), len(g.Hidden), len(g.Layers),
	} {
		size *= float64(max(values, 1))
	}
	if size < 1 || size > maxCells {
		return fmt.Errorf("the grid has %g cells, and must have 1 to %d", size, maxCells)
	}
	for _, kind := range g.Fields {
		for _, radius := range append([]float64{0}, g.Radii...) {
			if err := (field.Spec{Kind: kind, Dim: 2, Density: 3, Radius: radius}).Validate(); err != nil {
				return err
			}
		}
	}
	for _, arch := range g.Archs {
		_, err := net.Options{Arch: arch}.Network(field.Spec{})
		if arch != NoNetwork && errors.Is(err, net.ErrUnknownArch) {
			return fmt.Errorf("%w; or %s, for the controls alone", err, NoNetwork)
		}
	}
	if slices.ContainsFunc(g.Looks, func(looks int) bool { return looks < 0 }) || slices.ContainsFunc(g.Layers, func(layers int) bool { return layers < 1 }) {
		return errors.New("--looks must be 0 or more, and --layers 1 or more")
	}
	if c.Own != "" {
		return nil
	}
	return c.generator(2).Validate()
}

// unused reports a setting that was asked for, and that no design takes.
func (g Grid) unused(designs []Design) error {
	none := func(takes func(Design) bool) bool { return !slices.ContainsFunc(designs, takes) }
	switch {
	case slices.ContainsFunc(g.Looks, func(looks int) bool { return looks > 0 }) && none(func(d Design) bool { return d.Looks > 0 }):
		return errors.New("no cell takes --looks, which needs --field mosaic, and a graph network or --arch none")
	case len(g.Layers) > 0 && none(func(d Design) bool { return d.Layers > 0 }):
		return errors.New("no cell takes --layers, which sizes a graph or an attention network: give the layers of another with --hidden")
	case slices.Contains(g.Planes, false) && none(func(d Design) bool { return d.NoPlanes }):
		return errors.New("no cell takes --planes, which needs an attention network")
	case len(g.Hidden) > 0 && none(Design.Trains):
		return errors.New("no cell takes --hidden, since none trains a network")
	case slices.Contains(g.Floors, true) && none(func(d Design) bool { return d.Floor }):
		return errors.New("no cell takes --floor, which needs a field of biases")
	}
	return nil
}

// Plan sorts the grid into cells to run and designs to skip. It touches no file.
func (s *Sweep) Plan(g Grid) error {
	if err := g.validate(s.Common); err != nil {
		return err
	}
	for _, name := range s.Controls {
		if _, err := evaluate.FindControl(name); err != nil {
			return err
		}
	}
	designs := g.designs(s.Model)
	if err := g.unused(designs); err != nil {
		return err
	}
	s.Cells, s.Tasks, s.Skipped = nil, nil, []Skip{}
	taskOf := map[Cell]int{}
	for _, d := range designs {
		if err := s.check(d, g.MaxDataBytes); err != nil {
			s.Skipped = append(s.Skipped, Skip{d, err.Error()})
			continue
		}
		for seed := 0; seed == 0 || seed < g.Seeds && d.Trains(); seed++ {
			c := Cell{d, seed}
			task, known := taskOf[c.training()]
			if !known {
				task, s.Tasks = len(s.Tasks), append(s.Tasks, nil)
				taskOf[c.training()] = task
			}
			s.Cells, s.Tasks[task] = append(s.Cells, c), append(s.Tasks[task], c)
		}
	}
	if s.Cells == nil {
		return fmt.Errorf("no cell of the grid can be run: %v: %s", s.Skipped[0].Design, s.Skipped[0].Reason)
	}
	if !slices.ContainsFunc(s.Cells, Cell.Trains) {
		s.Budget = Budget{}
	}
	return nil
}

// check says why a design cannot be run.
func (s *Sweep) check(d Design, maxDataBytes uint64) error {
	if err := cmp.Or(s.checkProblems(d), net.TakesDim(d.Arch, d.Dim), d.Validate()); err != nil {
		return err
	}
	if net.HasPlanes(d.Arch) && !d.HasPoints() {
		return fmt.Errorf("%s can learn from %s, but walks only on a cube, a cross, a star or a table of points", d.Arch, d.Kind)
	}
	if !d.Trains() {
		_, err := d.fit(s.Model)
		return err
	}
	if _, err := d.network().Network(d.Spec); err != nil {
		return err
	}
	if bytes := d.problemBytes() * float64(s.Problems); bytes > float64(maxDataBytes) {
		return fmt.Errorf("its dataset would take about %s, and --max-data is %s", humanize.SIWithDigits(bytes, 1, "B"), humanize.Bytes(maxDataBytes))
	}
	return nil
}
