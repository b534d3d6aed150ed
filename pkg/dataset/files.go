package dataset

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// File is a problem of one's own. It must have an optimum: see [Settings.SkipUnusable].
type File struct {
	Name string `json:"name"`
	// Digest identifies the problem's numbers. It is filled in.
	Digest string `json:"digest"`
	// Problem is not stored in the dataset.
	Problem *lp.Problem `json:"-"`

	// prepared saves solving the problem with this Digest again.
	prepared *alfamove.Prepared
}

// Note says how the problem had to be rewritten so that float64 can walk it, or "" if it was not. It
// is known only in the result of [Settings.SkipUnusable].
func (f File) Note() string {
	if f.prepared == nil {
		return ""
	}
	return f.prepared.Note
}

// SkippedFile is a file that was left out of a dataset.
type SkippedFile struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// SkipUnusable returns s with the files that have no walk to label, such as infeasible and unbounded
// ones, moved from Files to Skipped. It is an error if none is left. It solves every file, on so many
// threads, and [Generate] does not do that again.
func (s Settings) SkipUnusable(ctx context.Context, threads int) (Settings, error) {
	files, faults, err := prepareFiles(ctx, s.Files, threads)
	if err != nil || len(files) == 0 {
		return s, err
	}
	s.Files, s.Skipped = nil, slices.Clone(s.Skipped)
	for i, f := range files {
		if faults[i] == nil {
			s.Files = append(s.Files, f)
		} else {
			s.Skipped = append(s.Skipped, SkippedFile{f.Name, faults[i].Error()})
		}
	}
	switch {
	case len(s.Files) > 0:
		return s, nil
	case len(files) == 1:
		return s, fmt.Errorf("%s: %w", files[0].Name, faults[0])
	}
	return s, fmt.Errorf("none of the %d files can be walked; the first is %s: %w", len(files), files[0].Name, faults[0])
}

// useFiles fills in what follows from the files, all of which must be usable.
func (src *source) useFiles(ctx context.Context, threads int) error {
	g := &src.Generator
	if len(g.Families) > 0 || g.Rows != 0 {
		return errors.New("a dataset holds files or random families, not both")
	}
	files, faults, err := prepareFiles(ctx, src.Files, threads)
	if err != nil {
		return err
	}
	src.Files = files
	g.Families, g.MinDim, g.MaxDim = []lp.Family{}, lp.MaxColumns, 0
	for i, f := range files {
		if faults[i] != nil {
			return fmt.Errorf("%s: %w", f.Name, faults[i])
		}
		g.MinDim, g.MaxDim = min(g.MinDim, f.prepared.Dim()), max(g.MaxDim, f.prepared.Dim())
	}
	return nil
}

// prepareFiles returns a copy of files in the method's form, and why each cannot be walked, or nil.
func prepareFiles(ctx context.Context, files []File, threads int) (prepared []File, faults []error, err error) {
	prepared, faults = slices.Clone(files), make([]error, len(files))
	err = parallel.Each(ctx, len(files), threads, func() func(context.Context, int) error {
		return func(ctx context.Context, i int) error {
			f := &prepared[i]
			if f.Problem == nil {
				return fmt.Errorf("%s: the dataset does not hold this problem, so no new pairs can be made from it", f.Name)
			}
			if sum := Digest(f.Problem); f.prepared == nil || sum != f.Digest {
				f.Digest = sum
				f.prepared, faults[i] = problems.Prepare(ctx, problems.Files{{Problem: f.Problem}}, 0)
			}
			return ctx.Err()
		}
	})
	return prepared, faults, err
}

// Digest is a problem's [File.Digest]. It covers the numbers and not the names, which no walk depends on.
func Digest(p *lp.Problem) string {
	hash := sha256.New()
	w := bufio.NewWriter(hash)
	fmt.Fprintln(w, p.Maximize, p.Offset, len(p.Columns), p.Start)
	for _, c := range p.Columns {
		fmt.Fprintln(w, c.Cost, c.Lower, c.Upper)
	}
	for _, r := range p.Rows {
		fmt.Fprintln(w, r.Lower, r.Upper, r.Terms)
	}
	_ = w.Flush() // a hash takes everything
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}
