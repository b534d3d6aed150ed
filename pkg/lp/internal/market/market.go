// Package market reads one matrix in the Matrix Market format, with or without its banner.
package market

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// Matrix is a sparse matrix.
type Matrix struct {
	Rows, Columns int
	// Entries are the values that are not zero, by row and then by column.
	Entries []Entry
	// Warnings begin with the file's name and the line.
	Warnings []string
}

// Entry is one value. Row and Column count from 0.
type Entry struct {
	Row, Column int32
	Value       float64
	// Line is where the file gives it.
	Line int
}

// Read reads a real, integer or pattern matrix, as coordinates or as an array, with any symmetry.
// Without a banner, a size line of three numbers means coordinates and one of two means a vector.
// Values may be infinite. check sees the shape before anything is allocated, and may refuse it.
func Read(r io.Reader, name string, check func(rows, columns int) error) (*Matrix, error) {
	in := textfile.NewScanner(r, name)
	var h header
	var body *reader
	for in.Scan() {
		text, comment, _ := strings.Cut(in.Text(), "%")
		var err error
		switch words := strings.Fields(text); {
		case len(words) == 0 && body == nil:
			err = h.readBanner(comment)
		case len(words) == 0:
		case body == nil:
			err = h.readSize(words)
			if err == nil {
				err = check(h.rows, h.columns)
			}
			body = &reader{header: h, in: in, sizeLine: in.Line(), row: h.firstRow(0)}
		case h.coordinate:
			err = body.readEntry(words, in.Line())
		default:
			err = body.readValues(words, in.Line())
		}
		if err != nil {
			return nil, in.Errorf("%w", err)
		}
	}
	switch {
	case in.Err() != nil:
		return nil, in.Err()
	case body == nil:
		return nil, in.Errorf("the file is empty, or has only comments")
	case body.seen < h.count:
		return nil, in.Errorf("the file ends after %d of the %s that line %d promises: it seems to be cut off", body.seen, english.Plural(int(h.count), "entry", ""), body.sizeLine)
	}
	return body.finish()
}

// Vector returns the values of a matrix with one row or one column.
func (m *Matrix) Vector() []float64 {
	v := make([]float64, m.Rows*m.Columns)
	for _, e := range m.Entries {
		v[e.Row+e.Column] = e.Value
	}
	return v
}

// reader takes the lines after the size line.
type reader struct {
	header
	in          *textfile.Scanner
	sizeLine    int
	seen        int64
	row, column int // of an array's next value
	entries     []Entry
}

func (r *reader) readEntry(words []string, line int) error {
	want, form := 3, "a row, a column and a value"
	if r.pattern {
		want, form = 2, "a row and a column"
	}
	if len(words) != want {
		return fmt.Errorf("an entry is %s, but this line has %s", form, english.Plural(len(words), "word", ""))
	}
	i, err := index("row", words[0], r.rows)
	if err != nil {
		return err
	}
	j, err := index("column", words[1], r.columns)
	if err != nil {
		return err
	}
	v := 1.0
	if !r.pattern {
		v, err = r.in.Number(words[2])
		if err != nil {
			return err
		}
	}
	if r.mirror < 0 && i == j && v != 0 {
		return errors.New("a skew-symmetric matrix has only zeros on its diagonal")
	}
	return r.add(i, j, v, line)
}

// readValues takes an array's values, which run down the columns.
func (r *reader) readValues(words []string, line int) error {
	for _, word := range words {
		v, err := r.in.Number(word)
		if err != nil {
			return err
		}
		if err := r.add(r.row, r.column, v, line); err != nil {
			return err
		}
		r.row++
		if r.row == r.rows {
			r.column++
			r.row = r.firstRow(r.column)
		}
	}
	return nil
}

func (r *reader) add(i, j int, v float64, line int) error {
	r.seen++
	if r.seen > r.count {
		return fmt.Errorf("more entries than the %d that line %d promises", r.count, r.sizeLine)
	}
	if v != 0 {
		r.entries = append(r.entries, Entry{int32(i), int32(j), v, line})
		if r.mirror != 0 && i != j {
			r.entries = append(r.entries, Entry{int32(j), int32(i), r.mirror * v, line})
		}
	}
	return nil
}

// finish adds up entries that share a place, as SciPy and MATLAB do.
func (r *reader) finish() (*Matrix, error) {
	slices.SortFunc(r.entries, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column), cmp.Compare(a.Line, b.Line))
	})
	m := &Matrix{Rows: r.rows, Columns: r.columns, Entries: r.entries[:0]}
	for _, e := range r.entries {
		n := len(m.Entries) - 1
		if n < 0 || m.Entries[n].Row != e.Row || m.Entries[n].Column != e.Column {
			m.Entries = append(m.Entries, e)
			continue
		}
		last := &m.Entries[n]
		last.Value = reading.Sum(last.Value, e.Value)
		switch {
		case r.mirror != 0:
			return nil, r.in.ErrorAt(e.Line, "line %d gives this entry or its mirror image already, and a symmetric file holds one triangle", last.Line)
		case math.IsNaN(last.Value):
			return nil, r.in.ErrorAt(e.Line, "line %d gives this entry already, as the opposite infinity", last.Line)
		case m.Warnings == nil:
			m.Warnings = []string{r.in.ErrorAt(e.Line, "line %d gives this entry already; repeated entries are added up", last.Line).Error()}
		}
	}
	m.Entries = slices.DeleteFunc(m.Entries, func(e Entry) bool { return e.Value == 0 })
	m.Warnings = append(m.Warnings, r.in.Warnings...)
	return m, nil
}
