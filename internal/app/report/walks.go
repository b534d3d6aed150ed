package report

import (
	"encoding/csv"
	"io"
	"strconv"

	"github.com/surfmove/surfmove/internal/files/csvtext"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/problems"
)

// WalksCSV writes a row for each problem and policy.
type WalksCSV struct {
	out   *csv.Writer
	files problems.Files
}

// NewWalksCSV writes the header. set is that of the evaluation, or nil for random problems.
func NewWalksCSV(w io.Writer, set problems.Set) *WalksCSV {
	files, _ := set.(problems.Files)
	c := &WalksCSV{csv.NewWriter(w), files}
	c.write("file", "problem", "policy", "solved", "gap", "steps", "rescues", "stop", "path_match", "path_deviation", "cosine_mean", "pixels", "looks")
	return c
}

// write leaves an error for Flush to report. The file comes last, and only if there are files.
func (c *WalksCSV) write(file string, cells ...string) {
	if c.files != nil {
		cells = append(cells, csvtext.Cell(file))
	}
	_ = c.out.Write(cells)
}

// Add writes the walks of one problem.
func (c *WalksCSV) Add(problem int, walks []evaluate.Walk) {
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	file := ""
	if c.files != nil {
		file = c.files[problem%len(c.files)].Path
	}
	for _, w := range walks {
		cosine, total := "", 0.0
		for _, point := range w.Cosines {
			total += point.Value
		}
		if len(w.Cosines) > 0 {
			cosine = number(total / float64(len(w.Cosines)))
		}
		c.write(file, strconv.Itoa(problem), csvtext.Cell(w.Policy), strconv.FormatBool(w.Solved), number(w.Gap),
			strconv.Itoa(w.Steps), strconv.Itoa(w.Rescues), string(w.Stop), strconv.FormatBool(w.PathMatch),
			number(w.PathDeviation), cosine, strconv.Itoa(w.Pixels), strconv.Itoa(w.Looks))
	}
}

// Flush ends the file, and reports the first error of any write.
func (c *WalksCSV) Flush() error {
	c.out.Flush()
	return c.out.Error()
}
