package problems

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/lp/mtx"
)

// File is a problem with the path that it was read from, or any other name.
type File struct {
	Path    string
	Problem *lp.Problem
}

// Files are problems that need have nothing in common. All are held in memory.
type Files []File

// Len implements [Set].
func (f Files) Len() int { return len(f) }

// Name implements [Set].
func (f Files) Name(i int) string { return f[i].Path }

// Problem implements [Set].
func (f Files) Problem(i int) (*lp.Problem, error) {
	if err := checkIndex(i, len(f)); err != nil {
		return nil, err
	}
	return f[i].Problem, nil
}

// ReadFiles reads all files, so that a bad one shows before any work. It passes over the vectors of
// the MTX layout, which a folder or a pattern such as *.mtx brings along.
func ReadFiles(paths []string, options lpfile.Options) (files Files, warnings []string, err error) {
	var companion error
	seen := map[uint64]Files{}
	for _, path := range paths {
		problem, notes, err := options.Read(path)
		if errors.Is(err, mtx.ErrCompanion) {
			companion = cmp.Or(companion, err)
			continue
		}
		if err != nil {
			return nil, warnings, err
		}
		file, key := File{path, problem}, Fingerprint(problem)
		if i := slices.IndexFunc(seen[key], func(f File) bool { return reflect.DeepEqual(f.Problem, problem) }); i >= 0 {
			notes = append(notes, fmt.Sprintf("%s holds the same problem as %s, which so counts twice", path, seen[key][i].Path))
		} else {
			seen[key] = append(seen[key], file)
		}
		files, warnings = append(files, file), append(warnings, notes...)
	}
	if files == nil {
		return nil, nil, cmp.Or(companion, errors.New("no file is given"))
	}
	return files, warnings, nil
}
