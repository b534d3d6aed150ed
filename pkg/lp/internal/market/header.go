package market

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
)

// maxEntries allows the densest problem, with a slack in each row.
const maxEntries = lp.MaxCells + lp.MaxRows

// header is what the banner and the size line say.
type header struct {
	hasBanner           bool
	coordinate, pattern bool
	mirror              float64 // 1 if symmetric, -1 if skew-symmetric, else 0
	rows, columns       int
	count               int64 // of the entries that the file holds
}

// readBanner takes a comment from before the size line, without its first %.
func (h *header) readBanner(comment string) error {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(comment, "%")))
	if h.hasBanner || len(words) < 2 || words[0] != "matrixmarket" || words[1] != "matrix" && words[1] != "vector" {
		return nil
	}
	h.hasBanner = true
	if len(words) < 3 || words[2] != "coordinate" && words[2] != "array" {
		return errors.New("the banner must say coordinate or array")
	}
	h.coordinate = words[2] == "coordinate"
	for _, word := range words[3:] {
		switch word {
		case "real", "double", "integer", "unsigned-integer", "general":
		case "pattern":
			h.pattern = true
		case "symmetric", "hermitian":
			h.mirror = 1
		case "skew-symmetric":
			h.mirror = -1
		case "complex":
			return errors.New("the matrix is complex, and a linear program is real")
		default:
			return fmt.Errorf("the banner has the unknown word %.40q", word)
		}
	}
	if h.pattern && !h.coordinate {
		return errors.New("a pattern matrix cannot be an array")
	}
	return nil
}

func (h *header) readSize(words []string) error {
	if !h.hasBanner {
		h.coordinate = len(words) != 2
	}
	want, form := 2, "rows and columns"
	if h.coordinate {
		want, form = 3, "rows, columns and entries"
	}
	if len(words) != want {
		return fmt.Errorf("the size line must give the numbers of %s, but has %s", form, english.Plural(len(words), "word", ""))
	}
	var size [3]int
	for i, word := range words {
		v, err := whole(word)
		if err != nil {
			return fmt.Errorf("the size line: %w", err)
		}
		if v > math.MaxInt32 {
			return fmt.Errorf("the size %.40s is %w", word, lp.ErrTooLarge)
		}
		size[i] = int(v)
	}
	h.rows, h.columns, h.count = size[0], size[1], int64(size[2])
	if !h.coordinate {
		h.count = int64(h.rows) * int64(h.columns)
		if h.mirror != 0 {
			h.count = (h.count + int64(h.mirror)*int64(h.rows)) / 2
		}
	}
	switch {
	case h.mirror != 0 && h.rows != h.columns:
		return fmt.Errorf("a symmetric matrix is square, but this one is %d × %d", h.rows, h.columns)
	case !h.hasBanner && !h.coordinate && h.rows != 1 && h.columns != 1:
		return errors.New("the size line of a matrix must also give the number of entries")
	case h.count > maxEntries:
		return fmt.Errorf("%w: %d entries, and the limit is %d", lp.ErrTooLarge, h.count, maxEntries)
	case int(h.count)-h.rows > lp.MaxNonzeros: // each row may have a slack, which does not count
		return lp.CheckSparseSize(h.rows, max(h.columns-h.rows, 0), int(h.count)-h.rows)
	}
	return nil
}

// firstRow returns the row at which an array's column begins.
func (h *header) firstRow(column int) int {
	switch h.mirror {
	case 1:
		return column
	case -1:
		return column + 1
	}
	return 0
}

// whole also takes 3.0 and 3e0, which is how NumPy and MATLAB save a table of triples.
func whole(word string) (float64, error) {
	v, err := textfile.Finite(word)
	if err == nil && (v < 0 || v != math.Trunc(v)) {
		err = fmt.Errorf("%.40q is not a whole number of at least 0", word)
	}
	return v, err
}

// index turns a position that counts from 1 into one that counts from 0.
func index(what, word string, size int) (int, error) {
	v, err := whole(word)
	if err != nil {
		return 0, fmt.Errorf("the %s: %w", what, err)
	}
	if v < 1 || v > float64(size) {
		return 0, fmt.Errorf("%s %.40s is outside the matrix, whose %ss run from 1 to %d", what, word, what, size)
	}
	return int(v) - 1, nil
}
