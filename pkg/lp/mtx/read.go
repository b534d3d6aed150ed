package mtx

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/internal/market"
	"github.com/surfmove/surfmove/pkg/lp/internal/reading"
)

// infinity is how the layout writes it.
const infinity = 1e308

// ErrCompanion reports a path that names one of a problem's vectors instead of its matrix. A caller
// that was given *.mtx can skip such paths.
var ErrCompanion = errors.New("this is only one vector of a problem")

// Read reads the problem whose matrix is at path. Each file may be compressed with gzip or bzip2.
//
// A slack is a column with no cost, the bounds [0, ∞) and one entry. It is removed, and its row
// becomes an inequality. The other columns are named x1, x2, … by their place in the file, and the
// rows r1, r2, …. NAME_u0.mtx, if present, gives the Start. A problem past the limits of
// [lp.CheckSparseSize] gives [lp.ErrTooLarge].
func Read(path string) (p *lp.Problem, warnings []string, err error) {
	files := newFiles(path)
	if err := files.checkIsMatrix(); err != nil {
		return nil, nil, err
	}
	s := system{}
	// Slacks do not count as variables, and each row has at most one.
	s.a, err = files.read(path, func(rows, columns int) error { return lp.CheckSparseSize(rows, max(columns-rows, 0), 0) })
	if err != nil {
		return nil, nil, err
	}
	if err := checkEntries(path, s.a, func(v float64) bool { return math.Abs(v) < infinity }); err != nil {
		return nil, nil, err
	}
	for _, part := range []struct {
		suffix, per string
		size        int
		into        *[]float64
		valid       func(float64) bool
	}{
		{"_b", "row", s.a.Rows, &s.b, func(v float64) bool { return math.Abs(v) < infinity }},
		{"_c", "column", s.a.Columns, &s.c, func(v float64) bool { return math.Abs(v) < infinity }},
		{"_lo", "column", s.a.Columns, &s.lo, func(v float64) bool { return v < textfile.InfiniteBound }},
		{"_hi", "column", s.a.Columns, &s.hi, func(v float64) bool { return v > -textfile.InfiniteBound }},
	} {
		name, found := files.find(part.suffix)
		if !found {
			err := fmt.Errorf("%s: a problem needs its _b, _c, _lo and _hi files beside the matrix, and %s: %w", path, name, fs.ErrNotExist)
			return nil, nil, reading.Explain(name, err)
		}
		m, err := files.read(name, func(rows, columns int) error {
			if rows*columns != part.size || rows != 1 && columns != 1 {
				return fmt.Errorf("the size is %d × %d, but must be %d × 1: a value for each %s of %s", rows, columns, part.size, part.per, filepath.Base(path))
			}
			return nil
		})
		if err == nil {
			err = checkEntries(name, m, part.valid)
		}
		if err != nil {
			return nil, nil, err
		}
		*part.into = m.Vector()
	}
	p, kept := s.problem()
	p.Name = filepath.Base(files.stem)
	if err := p.Validate(); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	p.Start, err = files.readStart(kept, s.a.Columns)
	if err != nil {
		return nil, nil, err
	}
	if name, found := files.find("_z0"); found {
		z, err := files.read(name, isVector)
		if err != nil || len(z.Entries) > 0 {
			files.warnings = append(files.warnings, name+": ignored, so the objective is c·x with no constant")
		}
	}
	return p, files.warnings, nil
}

func checkEntries(name string, m *market.Matrix, valid func(float64) bool) error {
	for _, e := range m.Entries {
		if !valid(e.Value) {
			return fmt.Errorf("%s: line %d: %v stands for infinity, which makes no sense here", name, e.Line, e.Value)
		}
	}
	return nil
}

func isVector(rows, columns int) error {
	if rows != 1 && columns != 1 || rows*columns > lp.MaxSparseRows+lp.MaxSparseColumns {
		return fmt.Errorf("the size %d × %d is not that of a point", rows, columns)
	}
	return nil
}

// files are the files of one problem.
type files struct {
	path, stem, extension string
	warnings              []string
}

func newFiles(path string) *files {
	plain := textfile.TrimCompressed(path)
	extension := filepath.Ext(plain)
	return &files{path: path, stem: strings.TrimSuffix(plain, extension), extension: extension}
}

var suffixes = []string{"_b", "_c", "_lo", "_hi", "_u0", "_z0"}

// Companions lists every name under which [Read] looks for a vector of the matrix at path, whether or
// not there is such a file. It lists none if path does not end in .mtx, before any .gz or .bz2.
func Companions(path string) (names []string) {
	f := newFiles(path)
	if !strings.EqualFold(f.extension, ".mtx") {
		return nil
	}
	for _, suffix := range suffixes {
		names = append(names, f.spellings(suffix)...)
	}
	return names
}

func (f *files) spellings(suffix string) (names []string) {
	for _, middle := range []string{suffix + f.extension, suffix + ".mtx", strings.ToUpper(suffix) + f.extension} {
		for _, packed := range append([]string{""}, textfile.CompressedSuffixes...) {
			names = append(names, f.stem+middle+packed)
		}
	}
	return names
}

// find returns the name of the file with this suffix, or the name that it should have.
func (f *files) find(suffix string) (name string, found bool) {
	for _, name := range f.spellings(suffix) {
		if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) {
			return name, true
		}
	}
	return f.stem + suffix + f.extension, false
}

func (f *files) checkIsMatrix() error {
	if _, found := f.find("_b"); found {
		return nil
	}
	for _, suffix := range suffixes {
		if cut := len(f.stem) - len(suffix); cut > 0 && strings.EqualFold(f.stem[cut:], suffix) {
			matrix, _ := (&files{stem: f.stem[:cut], extension: f.extension}).find("")
			return fmt.Errorf("%s: %w: pass its matrix, %s", f.path, ErrCompanion, matrix)
		}
	}
	return nil
}

func (f *files) read(name string, check func(rows, columns int) error) (*market.Matrix, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, reading.Explain(name, err)
	}
	defer func() { _ = file.Close() }()
	m, err := market.Read(file, name, check)
	if err != nil {
		return nil, reading.Explain(name, err)
	}
	f.warnings = append(f.warnings, m.Warnings...)
	return m, nil
}

// readStart takes a point with or without its slacks. kept lists the columns that are no slacks.
func (f *files) readStart(kept []int, columns int) ([]float64, error) {
	name, found := f.find("_u0")
	if !found {
		return nil, nil
	}
	m, err := f.read(name, isVector)
	if err == nil {
		err = checkEntries(name, m, func(v float64) bool { return math.Abs(v) < infinity })
	}
	if err != nil {
		return nil, err
	}
	u := m.Vector()
	switch len(u) {
	case len(kept):
		return u, nil
	case columns:
		for i, j := range kept {
			u[i] = u[j]
		}
		return u[:len(kept)], nil
	}
	f.warnings = append(f.warnings, fmt.Sprintf("%s: this start point is ignored: it has %s for %s", name, english.Plural(len(u), "value", ""), english.Plural(len(kept), "variable", "")))
	return nil, nil
}
