package lpfile

import (
	"encoding/csv"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/textfile"
)

// errNoTable reports lines that are not laid out as a table of a point.
var errNoTable = errors.New("not a table")

// pathHeading begins the CSV file of a walk, which `solve --path` writes.
var pathHeading = []string{"step", "objective"}

// tableRow is a line of CSV.
type tableRow struct {
	line  int
	cells []string
}

// separatorOf returns a comma, or the semicolon or tab that the heading has in its place.
func separatorOf(heading string) rune {
	for _, separator := range "\t;" {
		if strings.ContainsRune(heading, separator) && !strings.Contains(heading, `,"`) {
			return separator
		}
	}
	return ','
}

func splitCells(text string, separator rune) []string {
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.LazyQuotes = separator, true
	cells, _ := in.Read() // lazy quotes leave no error
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells
}

// isIndexHeading reports what pandas puts above the numbers of the rows.
func isIndexHeading(cell string) bool { return cell == "" || strings.HasPrefix(cell, "Unnamed: ") }

// pathColumns returns how many cells of a walk's heading stand before the variables, or 0 for
// another heading.
func pathColumns(heading []string) int {
	at := slices.IndexFunc(heading, func(cell string) bool { return !isIndexHeading(cell) })
	if at < 0 || len(heading) <= at+len(pathHeading) || !slices.Equal(heading[at:][:len(pathHeading)], pathHeading) {
		return 0
	}
	return at + len(pathHeading)
}

// splitRows cuts the lines into cells, without the empty ones that a separator at their end makes.
func splitRows(lines []line) []tableRow {
	// A tab that begins the heading has gone with the indentation.
	tabs := strings.Count(lines[min(1, len(lines)-1)].text, "\t")
	if tabs == strings.Count(lines[0].text, "\t")+1 && !strings.ContainsAny(lines[0].text, ",;") {
		lines = slices.Concat([]line{{lines[0].number, "\t" + lines[0].text}}, lines[1:])
	}
	rows, separator := make([]tableRow, len(lines)), separatorOf(lines[0].text)
	for i, l := range lines {
		cells := splitCells(l.text, separator)
		for len(cells) > max(1, len(rows[0].cells)) && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		rows[i] = tableRow{l.number, cells}
	}
	return rows
}

// readTable reads CSV with a heading or an index, as pandas writes a Series or a DataFrame.
func (s *startReader) readTable(lines []line) ([]float64, error) {
	rows := splitRows(lines)
	heading := rows[0].cells
	skip := pathColumns(heading)
	switch {
	case skip > 0 && len(rows) == 1:
		return nil, s.in.Errorf("the walk in this file has no points")
	case skip > 0:
		return s.readAcross(rows[0], rows[len(rows)-1], skip)
	case len(rows) == 1:
		return nil, errNoTable
	}
	skip = max(0, slices.IndexFunc(heading, func(cell string) bool { return !isIndexHeading(cell) }))
	names, below := heading[skip:], rows[1].cells[min(skip, len(rows[1].cells)):]
	namesAbove := slices.ContainsFunc(names, func(cell string) bool { return s.isColumn(cell) && isName(cell) })
	namesBelow := slices.ContainsFunc(below, func(cell string) bool { return s.isColumn(cell) && isName(cell) })
	onlyNamesAbove := len(names) > 1 && isName(names[0]) && isName(names[len(names)-1]) && !slices.ContainsFunc(below, isName)
	switch {
	case len(rows) == 2 && !namesBelow && (namesAbove || onlyNamesAbove || s.areColumns(names) || isCount(names, s.size)):
		return s.readAcross(rows[0], rows[1], skip)
	case namesAbove && onlyNamesAbove:
		return nil, s.in.ErrorAt(rows[2].line, "the table has %d points, and a start is one", len(rows)-1)
	}
	return s.readDown(rows)
}

func (s *startReader) areColumns(names []string) bool {
	return len(names) == s.size && !slices.ContainsFunc(names, func(name string) bool { return !s.isColumn(name) })
}

// isCount reports whether the cells are 0, 1, …, size − 1, as pandas names what has no names.
func isCount(cells []string, size int) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) == size
}

// readAcross reads names across the top, and their values in one row.
func (s *startReader) readAcross(heading, values tableRow, skip int) ([]float64, error) {
	if len(values.cells) != len(heading.cells) {
		return nil, s.in.ErrorAt(values.line, "the row has %s, and the heading has %d", english.Plural(len(values.cells), "cell", ""), len(heading.cells))
	}
	names := heading.cells[skip:]
	counted := isCount(names, s.size) && !s.isColumn("0")
	var entries []entry
	for j, name := range names {
		if counted {
			name = s.problem.ColumnName(j)
		}
		if !isIndexHeading(name) {
			entries = append(entries, entry{values.line, name, values.cells[skip+j]})
		}
	}
	return s.assign(entries)
}

// readDown reads a row for each variable: an index, a name or both, and then the value.
func (s *startReader) readDown(rows []tableRow) ([]float64, error) {
	heading, width := rows[0].cells, len(rows[0].cells)
	if slices.ContainsFunc(rows, func(r tableRow) bool { return len(r.cells) != width }) {
		return nil, errNoTable
	}
	column := func(rows []tableRow, at int) (cells []string) {
		for _, r := range rows {
			cells = append(cells, r.cells[at])
		}
		return cells
	}
	// Without a heading, 0,5 may be one half, and a first 0 one value too many. Decimal points tell.
	isWhole := func(cell string) bool { return !strings.ContainsAny(cell, ".eE") }
	if _, lastWord := splitPair(heading[0]); width == 1 && lastWord != heading[0] && isNumber(lastWord) {
		return nil, errNoTable // a name and its value
	}
	body := rows[1:]
	switch last := heading[width-1]; {
	case !isNumber(last), heading[0] == "", last == "0" && isName(heading[0]) && !s.isColumn(heading[0]):
	case width == 1 && last == "0" && !slices.ContainsFunc(column(body, 0), isWhole):
	case width > 1 && isCount(column(rows, 0), len(rows)) && (width > 2 || !slices.ContainsFunc(column(rows, 1), isWhole)):
		body = rows
	default:
		return nil, errNoTable
	}
	first := 0
	if width > 1 && isCount(column(body, 0), len(body)) || width > 2 && isIndexHeading(heading[0]) && isNumber(body[0].cells[0]) {
		first = 1
	}
	valueAt := width - 1
	if width-first > 2 {
		valueAt = slices.IndexFunc(heading, func(cell string) bool { return strings.EqualFold(cell, "value") })
	}
	switch {
	case valueAt < first:
		return nil, s.in.ErrorAt(rows[0].line, "the table has several columns of values: name the start's column \"value\"")
	case valueAt == first && len(body) != s.size:
		return nil, s.in.Errorf("the table has %s, and the problem has %s", english.Plural(len(body), "value", ""), english.Plural(s.size, "variable", ""))
	}
	if len(body) > len(pathHeading) && slices.Equal(column(body[:len(pathHeading)], first), pathHeading) {
		body = body[len(pathHeading):] // one point of a walk, as a Series
	}
	entries := make([]entry, len(body))
	for i, r := range body {
		entries[i] = entry{r.line, r.cells[first], r.cells[valueAt]}
		if valueAt == first {
			entries[i].name = s.problem.ColumnName(i)
		}
	}
	return s.assign(entries)
}

func isNumber(text string) bool {
	_, err := textfile.Number(text)
	return err == nil
}

// isName reports whether a cell holds text, and no attempt at a number.
func isName(cell string) bool {
	return strings.Trim(cell, "0123456789+-.,") != "" && !isNumber(cell)
}
