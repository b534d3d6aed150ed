package report

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/surfmove/surfmove/internal/files/csvtext"
)

// Table is rows of text under a head.
type Table struct {
	Head []string
	Rows [][]string
	// Prose says that the last column holds sentences, which a page may wrap.
	Prose bool
}

// WriteCSV writes the table. A cell that a spreadsheet would run as a formula gets an apostrophe in front.
func (t *Table) WriteCSV(w io.Writer) error {
	var records [][]string
	for _, row := range append([][]string{t.Head}, t.Rows...) {
		record := make([]string, len(row))
		for i, cell := range row {
			record[i] = inert(cell)
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

func inert(cell string) string {
	if v, err := strconv.ParseFloat(cell, 64); err == nil && !math.IsInf(v, 0) {
		return cell
	}
	return csvtext.Cell(cell)
}
