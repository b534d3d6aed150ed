package problems

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/arrowtable"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// maxTitleRows may stand above the heading of a CSV file.
const maxTitleRows = 10

// OpenTable reads instances of base from CSV or Arrow: a row for each instance, and a column for each number
// that varies. A column is named cost:X, lower:X or upper:X for the variable X, and rhs:R, lower_side:R or
// upper_side:R for the row R. rhs is the row's one finite side in base, or both sides of an equality.
//
// It checks the whole table, and its errors name the row and the column. A large table is then kept in a
// temporary file, at 8 bytes a value. Close the result.
func OpenTable(base *lp.Problem, path string) (*Instances, error) {
	if err := base.Validate(); err != nil {
		return nil, err
	}
	s, err := openTable(base, path)
	if err != nil {
		err = filekind.Explain(path, err, filekind.Arrow, filekind.ArrowStream, filekind.Gzip, filekind.Bzip2)
		other, ok := errors.AsType[*filekind.Error](err)
		if ok && !other.Absent {
			err = fmt.Errorf("%w, and instances are read from CSV or Arrow, as pandas' to_csv and to_feather write them", err)
		}
		return nil, err
	}
	s.name = path
	return s, nil
}

func openTable(base *lp.Problem, path string) (*Instances, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	in := bufio.NewReader(file)
	head, _ := in.Peek(8) // the reader of CSV meets an error again
	switch {
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder, and a table is needed", path)
	case !arrowtable.Is(head):
		return readCSV(base, in, path)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s: an Arrow table must be a file, and only CSV can come through a pipe", path)
	}
	s, err := readArrow(base, file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

var errNoInstances = errors.New("the table has a heading and no instance")

func readArrow(base *lp.Problem, file io.ReaderAt, size int64) (*Instances, error) {
	table, err := arrowtable.Open(file, size)
	if err != nil {
		return nil, err
	}
	var heading []string
	for _, c := range table.Columns {
		heading = append(heading, c.Name)
	}
	numbers, places, err := readHeading(base, heading)
	if err != nil {
		return nil, err
	}
	for _, j := range places {
		if !table.Columns[j].Numeric {
			return nil, fmt.Errorf("column %d (%q) must hold float64, float32 or whole numbers", j+1, heading[j])
		}
	}
	b, err := newBuilder(base, numbers)
	if err != nil {
		return nil, err
	}
	err = table.Each(places, func(row []float64) error { return b.add(saturate(row, numbers)) })
	if bad, ok := errors.AsType[valueError](err); ok {
		err = fmt.Errorf("row %d (instance %d), column %d: %w", b.count+1, b.count, places[bad.place]+1, bad)
	}
	if err == nil && b.count == 0 {
		err = errNoInstances
	}
	return b.finish(err)
}

// saturate reads the large numbers that stand for "no limit" as the readers of LP files do.
func saturate(values []float64, numbers []lp.Number) []float64 {
	for j, n := range numbers {
		switch n.Kind {
		case lp.LowerBound, lp.UpperBound:
			values[j] = textfile.Saturate(values[j], textfile.InfiniteBound)
		case lp.LowerSide, lp.UpperSide:
			values[j] = textfile.Saturate(values[j], textfile.InfiniteSide)
		}
	}
	return values
}

func readCSV(base *lp.Problem, r io.Reader, name string) (*Instances, error) {
	in := textfile.NewRecords(r, name)
	heading, err := findHeading(in)
	if err != nil {
		return nil, err
	}
	numbers, places, err := readHeading(base, heading)
	if err != nil {
		return nil, in.Errorf("%w", err)
	}
	b, err := newBuilder(base, numbers)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(numbers))
	passOver := func(line int) {
		if b.Warnings == nil {
			b.Warnings = []string{in.ErrorAt(line, "a row with no number is no instance, and is not counted; nor is one that begins with #").Error()}
		}
	}
	last := in.Line()
	for ; in.Scan(); last = in.Line() {
		if in.Line() > last+1 {
			passOver(last + 1)
		}
		err := readValues(in, heading, places, values)
		if err == nil {
			err = b.add(saturate(values, numbers))
		}
		if bad, ok := errors.AsType[valueError](err); ok {
			err = in.ErrorAtColumn(in.Line(), places[bad.place]+1, "%w", bad)
		}
		if err != nil {
			return b.finish(err)
		}
	}
	if in.Doubtful > last { // other empty rows and comments at the end move no instance, and are usual
		passOver(last + 1)
	}
	if in.Err() == nil && b.count == 0 {
		return b.finish(in.Errorf("%w", errNoInstances))
	}
	b.Warnings = append(b.Warnings, in.Warnings...)
	return b.finish(in.Err())
}

// findHeading passes over a title.
func findHeading(in *textfile.Records) ([]string, error) {
	var first error
	for i := 0; i <= maxTitleRows && in.ScanHeading(); i++ {
		heading := slices.Clone(in.Cells())
		if slices.ContainsFunc(heading, isHeading) {
			names := make([]*string, len(heading))
			for j := range heading {
				names[j] = &heading[j]
			}
			textfile.DecodeNames(names)
			return heading, nil
		}
		first = cmp.Or(first, in.Errorf("%.60q names no number: a heading is %s", in.Text(), headingForms))
	}
	return nil, cmp.Or(first, in.Err(), in.Errorf("the table is empty"))
}

func readValues(in *textfile.Records, heading []string, places []int, values []float64) (err error) {
	cells, width := in.Cells(), places[len(places)-1]+1
	if len(cells) < width {
		return in.Errorf("the row has %s, and the heading has %d", english.Plural(len(cells), "cell", ""), width)
	}
	// Numbers that a decimal comma has cut in two end up here.
	for j := width; j < len(cells); j++ {
		if cells[j] != "" && (j >= len(heading) || heading[j] == "") {
			return in.ErrorAtColumn(in.Line(), j+1, "%.40q stands under no heading", cells[j])
		}
	}
	for j, place := range places {
		values[j], err = in.Number(place)
		if err != nil {
			return fmt.Errorf("%w (under %s)", err, heading[place])
		}
	}
	return nil
}
