package sweep

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/internal/numeric/interval"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/field"
)

// maxResultBytes holds the rows of the largest grid.
const maxResultBytes = 1000 * maxCells

const tablePrefix = string(field.Custom) + ":"

// FieldCell returns what the results file has under "field".
func (d Design) FieldCell() string {
	if d.Kind == field.Custom {
		return tablePrefix + d.TableName
	}
	return string(d.Kind)
}

// ReadResults reads another sweep's results file. It refuses one that says that its problems or its
// decoding are not those of like.
func ReadResults(path string, like Common) ([]Summary, error) {
	rows, err := readRows(path)
	if err != nil {
		return nil, filekind.Explain(path, err)
	}
	var designs []Design
	seeds := map[Design][]Summary{}
	for _, row := range rows {
		s := row.summary(like)
		if row.err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", path, row.line, row.err)
		}
		designs, seeds[s.Design] = append(designs, s.Design), append(seeds[s.Design], s)
	}
	var summaries []Summary
	for _, d := range evaluation.Distinct(designs) {
		mean, weight := Summary{Design: d, Controls: map[string]float64{}}, 1/float64(len(seeds[d]))
		for _, s := range seeds[d] {
			mean.Pixels += weight * s.Pixels
			mean.Solved.Value += weight * s.Solved.Value
			mean.Solved.Low += weight * s.Solved.Low
			mean.Solved.High += weight * s.Solved.High
			for name, share := range s.Controls {
				mean.Controls[name] += weight * share
			}
		}
		summaries = append(summaries, mean)
	}
	return summaries, nil
}

// A resultRow holds the cells of one line by column, and the first fault found in them.
type resultRow struct {
	line  int
	cells map[string]string
	err   error
}

func readRows(path string) (rows []resultRow, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	var head []string
	lines, size := textfile.NewRecords(f, path), 0
	for lines.Scan() {
		record := lines.Cells()
		size += len(lines.Text())
		switch {
		case size > maxResultBytes || len(rows) > maxCells:
			return nil, lines.Errorf("the file is longer than the results of %d cells, the most in a sweep", maxCells)
		case head == nil:
			head = record
			continue
		case len(record) < len(head):
			return nil, lines.Errorf("got %s for %s", english.Plural(len(record), "value", ""), english.Plural(len(head), "column", ""))
		}
		row := resultRow{line: lines.Line(), cells: map[string]string{}}
		for i, name := range head {
			row.cells[strings.Join(strings.Fields(strings.ToLower(name)), "_")] = record[i]
		}
		rows = append(rows, row)
	}
	if lines.Err() == nil && rows == nil {
		return nil, fmt.Errorf("%s holds no results", path)
	}
	return rows, lines.Err()
}

func (r *resultRow) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

// number reads the first of the columns that has a value, which must lie from 0 to most.
func (r *resultRow) number(fallback, most float64, columns ...string) float64 {
	for _, column := range columns {
		if text := r.cells[column]; text != "" {
			v, err := textfile.Finite(strings.Replace(text, ",", ".", 1))
			if err != nil || v < 0 || v > most {
				r.fail("%s is %q, and must be a number from 0 to %g", column, text, most)
			}
			return v
		}
	}
	return fallback
}

func (r *resultRow) summary(like Common) Summary {
	for _, column := range []string{"dim", "field", "density", "radius", "arch", "pixels", "solved", "solved_low", "solved_high"} {
		if _, has := r.cells[column]; !has {
			r.fail("there is no column %q, so this is not a sweep's %s", column, ResultsFile)
		}
	}
	for _, same := range [][2]string{{"family", like.ProblemsName(" ")}, {"rows", strconv.Itoa(like.Rows)}, {"decode", string(like.Decoding)}} {
		if text := strings.TrimSuffix(r.cells[same[0]], ".0"); text != "" && text != same[1] {
			r.fail("its --%s is %q and this sweep's is %q, so their figures cannot be compared", same[0], text, same[1])
		}
	}
	whole := func(column string) int { return int(r.number(0, math.MaxInt32, column)) }
	share := func(columns ...string) float64 { return r.number(math.NaN(), 1, columns...) }
	s := Summary{
		Design: Design{
			Spec: field.Spec{
				Kind: field.Kind(r.cells["field"]), Dim: whole("dim"), Density: whole("density"),
				Radius: r.number(0, math.MaxFloat64, "radius"), Floor: strings.EqualFold(r.cells["floor"], "true"),
			},
			Arch: strings.ToLower(r.cells["arch"]), Hidden: Widths(r.cells["hidden"]), Layers: whole("layers"), Model: strings.TrimPrefix(r.cells["model"], "id:"), Looks: whole("looks"),
			NoPlanes: strings.EqualFold(r.cells["no_planes"], "true"),
		},
		Pixels:   r.number(0, math.MaxInt32, "pixels_per_step", "pixels"),
		Solved:   interval.Estimate{Value: share("solved"), Low: share("solved_mean_low", "solved_low"), High: share("solved_mean_high", "solved_high")},
		Controls: map[string]float64{},
	}
	for _, c := range evaluate.Controls() {
		if v := share("solved_" + c.Name); !math.IsNaN(v) {
			s.Controls[c.Name] = v
		}
	}
	// The file has a table's name, and not its points.
	if name, isTable := strings.CutPrefix(r.cells["field"], tablePrefix); isTable {
		s.Kind, s.TableName = field.Custom, name
		return s
	}
	if err := s.Validate(); err != nil {
		r.fail("%w", err)
	}
	return s
}
