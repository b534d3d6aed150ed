package lpfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/csvtext"
	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/market"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// These are more than the JSON result of the largest problem needs.
const (
	maxStartText  = 64 << 20
	maxStartLines = 4 * (lp.MaxSparseRows + lp.MaxSparseColumns)
)

// ReadStart reads a point with a value for each of p's columns. The file holds one of these:
//
//   - a Matrix Market vector, which needs its banner unless the name ends in .mtx;
//   - the values alone, between white space or, on a single line, between commas or semicolons;
//   - on each line a column's name and its value, with white space or one of = : , ; between them.
//     Columns that are left out are 0, as in solvers' solution files;
//   - CSV as pandas writes it, with the names down the side or across the top, with or without an index;
//   - the CSV of `solve --path`, of which the last point counts;
//   - the output of `solve --json`, a JSON object of names and values, or a JSON array.
//
// Lines that begin with # or % are comments, unless they name a column.
func ReadStart(path string, p *lp.Problem) ([]float64, error) {
	file, err := open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	x, err := readStart(file, path, p)
	return x, reading.Explain(path, err)
}

// excelHint is the line that tells a spreadsheet the separator.
var excelHint = regexp.MustCompile(`^sep=[,;]?$`)

type line struct {
	number int
	text   string
}

// startReader reads a point for one problem.
type startReader struct {
	in      *textfile.Scanner
	problem *lp.Problem
	size    int
	columns map[string]int
}

func readStart(r io.Reader, name string, p *lp.Problem) ([]float64, error) {
	s := &startReader{in: textfile.NewScanner(r, name), problem: p, size: len(p.Columns), columns: map[string]int{}}
	for j := range p.Columns {
		s.columns[csvtext.Cell(p.ColumnName(j))] = j // as our CSV files spell it
	}
	for j := range p.Columns {
		s.columns[p.ColumnName(j)] = j
	}
	lines, whole, err := s.readLines()
	switch {
	case err != nil:
		return nil, err
	case extension(name) == ".mtx" || strings.Contains(strings.ToLower(whole), "%%matrixmarket"):
		return readVector(whole, name, s.size)
	case len(lines) == 0:
		return nil, s.in.Errorf("the file is empty, or has only comments")
	}
	first, _ := splitPair(lines[0].text)
	if lines[0].text[0] == '{' && !s.isColumn(first) || lines[0].text[0] == '[' && json.Valid([]byte(whole)) {
		return s.readJSON(whole, lines[0].number)
	}
	x, err := s.readValues(lines)
	if err != nil && (s.isColumn(first) || first != "" && strings.IndexAny(first, "0123456789+-.[") != 0) {
		x, err = s.readPairs(lines)
	}
	if err == nil {
		return x, nil
	}
	x, tableErr := s.readTable(lines)
	if errors.Is(tableErr, errNoTable) {
		return nil, err
	}
	return x, tableErr
}

// readLines returns the lines that hold data, in UTF-8, and the whole text, line for line. Of a walk,
// which may be long, it keeps the heading and the last point.
func (s *startReader) readLines() (lines []line, whole string, err error) {
	var all strings.Builder
	written, isPath := 1, false
	for s.in.Scan() {
		l := line{s.in.Line(), strings.TrimSpace(s.in.Text())}
		isData := !s.isComment(l.text) && strings.Trim(l.text, ",; \t") != "" && !excelHint.MatchString(l.text)
		switch {
		case isData && isPath:
			lines = append(lines[:1], l)
			continue
		case isData:
			isPath = lines == nil && pathColumns(splitCells(l.text, separatorOf(l.text))) > 0
			lines = append(lines, l)
		}
		if all.Len()+len(l.text)+l.number-written > maxStartText || len(lines) > maxStartLines {
			return nil, "", s.in.Errorf("the file is too long for a start point")
		}
		all.WriteString(strings.Repeat("\n", l.number-written) + l.text)
		written = l.number
	}
	texts := make([]*string, len(lines))
	for i := range lines {
		texts[i] = &lines[i].text
	}
	textfile.DecodeNames(texts)
	return lines, all.String(), s.in.Err()
}

// isComment lets a variable's name begin with a comment's mark.
func (s *startReader) isComment(text string) bool {
	if strings.IndexAny(text, "#%") != 0 {
		return false
	}
	name, _ := s.findPair(text)
	return !s.isColumn(name) && !s.isColumn(splitCells(text, separatorOf(text))[0])
}

func (s *startReader) isColumn(name string) bool {
	_, known := s.columns[name]
	return known
}

func (s *startReader) countError(values int) error {
	return s.in.Errorf("the file has %s, and the problem has %s", english.Plural(values, "value", ""), english.Plural(s.size, "variable", ""))
}

// entry is a variable's value as a file gives it.
type entry struct {
	line        int
	name, value string
}

// assign makes a point of the entries, with 0 for a variable that has none.
func (s *startReader) assign(entries []entry) ([]float64, error) {
	x, givenAt := make([]float64, s.size), make([]int, s.size)
	for _, e := range entries {
		j, known := s.columns[e.name]
		v, err := textfile.Finite(strings.TrimSpace(e.value))
		switch {
		case !known:
			return nil, s.in.ErrorAt(e.line, "the problem has no variable %.40q", e.name)
		case err != nil:
			return nil, s.in.ErrorAt(e.line, "%w (the value of %.40q)", err, e.name)
		case givenAt[j] != 0:
			return nil, s.in.ErrorAt(e.line, "variable %.40q already has a value, on line %d", e.name, givenAt[j])
		}
		x[j], givenAt[j] = v, e.line
	}
	return x, nil
}

func readVector(text, name string, size int) ([]float64, error) {
	m, err := market.Read(strings.NewReader(text), name, func(rows, columns int) error {
		if rows*columns != size || rows != 1 && columns != 1 {
			return fmt.Errorf("the size is %d × %d, but a start point is %d × 1: a value for each variable", rows, columns, size)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, e := range m.Entries {
		if math.IsInf(e.Value, 0) {
			return nil, fmt.Errorf("%s: line %d: a start point must be finite", name, e.Line)
		}
	}
	return m.Vector(), nil
}
