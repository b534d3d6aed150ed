package study

import (
	"cmp"
	"context"
	"errors"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/lp/mtx"
	"github.com/surfmove/surfmove/pkg/net"
)

// File is a user's problem and, after an evaluation, how each policy did on it.
type File struct {
	Path string `json:"file"`
	// Skipped says why it was not walked.
	Skipped string `json:"skipped,omitempty"`
	*Walked

	Problem *lp.Problem `json:"-"`
}

// Walked describes a file that was walked.
type Walked struct {
	// Dim and Rows are those of the method's form.
	Dim  int `json:"dim"`
	Rows int `json:"rows"`
	// Optimum is certified, and in the file's own sense.
	Optimum  float64                  `json:"optimum"`
	Policies map[string]evaluate.Walk `json:"policies"`
}

// ReadFiles reads all files before any is walked, so that a bad one shows at once. It passes over
// the vectors of the MTX layout, which a pattern such as *.mtx brings along.
func ReadFiles(paths []string) (files []File, warnings []string, err error) {
	var companion error
	for _, path := range paths {
		problem, notes, err := lpfile.Read(path)
		if errors.Is(err, mtx.ErrCompanion) {
			companion = cmp.Or(companion, err)
			continue
		} else if err != nil {
			return nil, warnings, err
		}
		files, warnings = append(files, File{Path: path, Problem: problem}), append(warnings, notes...)
	}
	if files == nil {
		return nil, nil, companion
	}
	return files, warnings, nil
}

// prepare brings the file to the method's form, or notes why the model cannot walk it.
func (f *File) prepare(ctx context.Context, model *net.Model) (evaluate.Problem, error) {
	prepared, err := alfamove.Prepare(ctx, f.Problem)
	if err == nil {
		err = model.Fits(prepared.Dim())
	}
	if err != nil {
		f.Skipped = err.Error()
		return evaluate.Problem{}, ctx.Err()
	}
	f.Walked = &Walked{Dim: prepared.Dim(), Rows: prepared.Rows(), Optimum: prepared.Solution.Objective}
	optimum := prepared.Optimum
	return evaluate.Problem{Instance: &prepared.Instance, Optimum: &optimum}, nil
}

func (f *File) record(walks []evaluate.Walk) {
	f.Policies = map[string]evaluate.Walk{}
	for _, w := range walks {
		w.Cosines = nil
		f.Policies[w.Policy] = w
	}
}
