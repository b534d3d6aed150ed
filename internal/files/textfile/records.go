package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// Records yields the rows of a table as spreadsheets, pandas and NumPy save it: with commas,
// semicolons, tabs or spaces between the cells. It passes over empty rows, comments after # and
// Excel's line "sep=". A cell does not span lines.
type Records struct {
	*Scanner
	separator rune
	cells     []string
	// mark is the decimal mark that the numbers have had, or 0.
	mark byte
	// Doubtful is the last line that was passed over and may have been meant as a row, or 0.
	Doubtful int
}

// A spreadsheet's errors, such as #N/A and #DIV/0!, are no comments: their rows must not get lost.
var comment = regexp.MustCompile(`^#($|[^A-Z]|.[^A-Z/]|.$)`)

// doubtful matches a row that is named like #3, and pandas' missing value in a table of one column.
var doubtful = regexp.MustCompile(`^"?#\d|^""$`)

// NewRecords reads r, which messages call name.
func NewRecords(r io.Reader, name string) *Records { return &Records{Scanner: NewScanner(r, name)} }

// Scan moves to the next row, and reports whether there is one.
func (r *Records) Scan() bool { return r.scan(false) }

// ScanHeading is Scan for a row that may follow a title, and so chooses the separator anew. It takes a
// comment for a row, since NumPy writes a heading as one.
func (r *Records) ScanHeading() bool {
	r.separator = 0
	return r.scan(true)
}

func (r *Records) scan(withComments bool) bool {
	for r.Scanner.Scan() {
		if withComments {
			r.text = strings.TrimLeft(r.text, "# ")
		}
		start := strings.TrimLeft(r.text, "\" \t")
		if strings.Trim(start, ",;\" \t") == "" || comment.MatchString(start) || r.separator == 0 && strings.HasPrefix(start, "sep=") {
			if doubtful.MatchString(r.text) {
				r.Doubtful = r.Line()
			}
			continue
		}
		if r.separator == 0 {
			r.separator = separatorOf(r.text)
		}
		r.err = r.split()
		return r.err == nil
	}
	return false
}

// separatorOf ranks the comma low, since beside another separator it is a decimal one.
func separatorOf(line string) rune {
	var unquoted strings.Builder
	for i, part := range strings.Split(line, `"`) {
		if i%2 == 0 {
			unquoted.WriteString(part)
		}
	}
	for _, separator := range ";\t," {
		if strings.ContainsRune(strings.TrimRight(unquoted.String(), " \t"), separator) {
			return separator
		}
	}
	return ' '
}

func (r *Records) split() (err error) {
	switch {
	case strings.Contains(r.text, `"`):
		reader := csv.NewReader(strings.NewReader(strings.Trim(r.text, " ")))
		reader.Comma, reader.TrimLeadingSpace = r.separator, r.separator != '\t'
		r.cells, err = reader.Read()
	case r.separator == ' ':
		r.cells = strings.Fields(r.text)
	default:
		r.cells = strings.Split(r.text, string(r.separator))
	}
	if fault, ok := errors.AsType[*csv.ParseError](err); ok {
		return r.Errorf("%w", fault.Err)
	}
	for i, cell := range r.cells {
		r.cells[i] = strings.TrimSpace(cell)
	}
	return err
}

// Cells returns the cells of the current row, without the space around them.
func (r *Records) Cells() []string { return r.cells }

// Finite reads a cell of the current row. Between semicolons or tabs, it may have a decimal comma.
func (r *Records) Finite(column int) (float64, error) { return r.read(column, r.Scanner.Finite) }

// Number is Finite for a cell that may be infinite.
func (r *Records) Number(column int) (float64, error) { return r.read(column, r.Scanner.Number) }

var thousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)

func (r *Records) read(column int, parse func(string) (float64, error)) (v float64, err error) {
	cell := r.cells[column]
	at := strings.IndexAny(cell, ".,")
	switch {
	case cell == "":
		err = errors.New("the cell is empty, and a number is needed")
	case at < 0 || r.separator != ';' && r.separator != '\t':
		v, err = parse(cell)
	case r.mark != 0 && r.mark != cell[at], r.mark == 0 && r.separator == '\t' && thousands.MatchString(cell):
		err = fmt.Errorf("%.40q may have a thousands separator: write all numbers without one, and with a decimal point", cell)
	case strings.Contains(cell, "."):
		r.mark = '.'
		v, err = parse(cell)
	default:
		r.mark = ','
		v, err = parse(strings.Replace(cell, ",", ".", 1))
	}
	if err != nil {
		return 0, r.ErrorAtColumn(r.Line(), column+1, "%w", err)
	}
	return v, nil
}
