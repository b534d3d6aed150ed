package cli

import (
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/npy"
	"github.com/surfmove/surfmove/pkg/field"
)

// writePoints writes a row for each of a field's points, in the order of its images.
func writePoints(path string, spec field.Spec) error {
	if !spec.HasPoints() {
		return usagef("--points: the %s field has no points", spec.Kind)
	}
	f, err := field.New(spec)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(path), ".npy") {
			return npy.Write(w, slices.Concat(f.Points()...), spec.Dim-1)
		}
		out, row := csv.NewWriter(w), make([]string, spec.Dim-1)
		for axis := range row {
			row[axis] = fmt.Sprint("p", axis+1)
		}
		_ = out.Write(row) // Error reports a failure
		for point := range spec.Points() {
			for axis, x := range f.Point(point) {
				row[axis] = exactNumber(x)
			}
			_ = out.Write(row)
		}
		out.Flush()
		return out.Error()
	})
}
