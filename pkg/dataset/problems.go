package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/internal/remedy"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/mps"
)

// WriteProblems writes problems of s into dir as free MPS, so that another solver can check them:
// those that are listed or, with none listed, the first s.Problems. Problem 7 becomes
// problem-000007.mps, which minimises −⟨c,x⟩, since not every solver reads OBJSENSE. It keeps
// its start in comments. A skipped instance gets no file, and Force removes one that has its number.
//
// Of o, Threads, Progress and Skipped count, and Force, without which no file is replaced.
func WriteProblems(ctx context.Context, dir string, s Settings, problems []int, o Options) error {
	count, problem := len(problems), func(item int) int { return problems[item] }
	if count == 0 {
		count, problem = s.Problems, func(item int) int { return item }
	}
	if count < 1 || count > maxShards {
		return fmt.Errorf("%d MPS files are asked for: give 1 to %d", count, maxShards)
	}
	s.Field = field.Spec{Kind: field.Facets}
	src, err := newSource(ctx, s, o.Threads)
	if err != nil {
		return err
	}
	name := func(i int) string { return fmt.Sprintf("problem-%06d", i) }
	path := func(i int) string { return filepath.Join(dir, name(i)+".mps") }
	claim, err := atomicfile.ClaimFolder(dir, false)
	if err != nil {
		return err
	}
	defer claim.Release()
	for item := range count {
		if problem(item) < 0 {
			return fmt.Errorf("there is no problem %d: they count from 0", problem(item))
		}
		if _, err := os.Lstat(path(problem(item))); err == nil && !o.Force {
			return fmt.Errorf("%s exists: choose another name, or %s to replace it", path(problem(item)), remedy.Force)
		}
	}
	progress := progressCounter{report: o.Progress, total: count}
	return parallel.Each(ctx, count, o.Threads, func() func(context.Context, int) error {
		return func(_ context.Context, item int) error {
			i := problem(item)
			in, err := src.instance(&lp.Instance{}, i)
			if errors.Is(err, ErrSkipped) && len(problems) == 0 {
				if o.Skipped != nil {
					o.Skipped(i)
				}
				progress.advance(1)
				if err := os.Remove(path(i)); !errors.Is(err, fs.ErrNotExist) {
					return err // an earlier run's file would pass for this problem
				}
				return nil
			}
			if err != nil {
				return src.problemError(i, err)
			}
			p := in.Problem()
			p.Name, p.Maximize, p.Start = name(i), false, in.Start
			for j := range p.Columns {
				p.Columns[j].Cost *= -1
			}
			defer progress.advance(1)
			return atomicfile.Replace(path(i), func(w io.Writer) error {
				fmt.Fprintln(w, "* The costs are -c, so the minimum is the walk's maximum with its sign changed.")
				return mps.Write(w, p)
			})
		}
	})
}
