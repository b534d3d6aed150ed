package field

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/files/npy"
	"github.com/surfmove/surfmove/internal/files/textfile"
)

// ReadTable reads a row for each point from a CSV or .npy file, which it tells apart by their
// contents. A CSV file may have a header, and before its columns the unnamed index that pandas
// writes. The warnings say where a header or an index could be mistaken for points.
func ReadTable(path string) (t Table, warnings []string, err error) {
	f, err := os.Open(path)
	if err == nil {
		defer func() { _ = f.Close() }()
		t, warnings, err = readTable(f, path)
	}
	if err != nil {
		return t, nil, filekind.Explain(path, err)
	}
	return t, warnings, nil
}

func readTable(r io.Reader, name string) (t Table, warnings []string, err error) {
	var points [][]float64
	buffered := bufio.NewReader(r)
	if start, _ := buffered.Peek(len(npy.Magic)); string(start) == npy.Magic {
		values, columns, err := npy.Read(buffered, MaxTable)
		if err != nil {
			return t, nil, fmt.Errorf("%s: %w", name, err)
		}
		points = slices.Collect(slices.Chunk(values, max(columns, 1)))
	} else {
		points, warnings, err = readCSV(textfile.NewRecords(buffered, name))
		if err != nil {
			return t, nil, err
		}
	}
	t, err = NewTable(points)
	if err != nil {
		return t, nil, fmt.Errorf("%s: %w", name, err)
	}
	if looksNumbered(points) {
		warnings = append(warnings, name+": the first column is taken for a coordinate, though it counts the rows: remove it if it is an index")
	}
	return t, warnings, nil
}

func looksNumbered(points [][]float64) bool {
	const fewest = 4
	for i, point := range points {
		if point[0] != points[0][0]+float64(i) {
			return false
		}
	}
	return len(points) >= fewest && len(points[0]) > 1 && (points[0][0] == 0 || points[0][0] == 1)
}

func readCSV(rows *textfile.Records) (points [][]float64, warnings []string, err error) {
	// The coordinates are in the columns from first to before end.
	var first, end int
	for rows.Scan() {
		cells := rows.Cells()
		for len(cells) > max(end, 1) && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if end == 0 {
			end = len(cells)
			named := slices.ContainsFunc(cells, isName)
			if end > 1 && isIndex(cells[0]) && (named || countsUp(cells[1:])) {
				first = 1
			}
			if first == 1 || named && !slices.ContainsFunc(cells, isNumber) {
				continue
			}
			if end > 2 && countsUp(cells) {
				warnings = append(warnings, rows.Errorf("0, 1, 2, … is taken for the header that pandas writes: if it is a point, put a header above it").Error())
				continue
			}
			if end <= 2 && countsUp(cells) {
				warnings = append(warnings, rows.Errorf("%q is taken for a point, though pandas writes such a header: name the columns to leave no doubt", rows.Text()).Error())
			}
		}
		if len(cells) != end {
			return nil, nil, rows.Errorf("got %s for %s", english.Plural(len(cells), "value", ""), english.Plural(end, "column", ""))
		}
		if len(points) >= MaxTable/(end-first) {
			return nil, nil, rows.Errorf("%w: the limit is %d numbers", ErrTooLarge, MaxTable)
		}
		point := make([]float64, end-first)
		for axis := range point {
			point[axis], err = rows.Finite(first + axis)
			if err != nil {
				return nil, nil, err
			}
		}
		if err := checkPoint(point, len(point)); err != nil {
			return nil, nil, rows.Errorf("%w", err)
		}
		points = append(points, point)
	}
	return points, append(warnings, rows.Warnings...), rows.Err()
}

// isNumber includes NaN and the infinities, so that a first row of them is an error and no header.
func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return err == nil
}

func isName(cell string) bool {
	return !isNumber(cell) && strings.IndexFunc(cell, unicode.IsLetter) == 0
}

// isIndex tells the heading of pandas' index, also after it has been read and saved again.
func isIndex(cell string) bool { return cell == "" || cell == "Unnamed: 0" }

// countsUp tells the names that pandas gives the columns of an array.
func countsUp(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}
