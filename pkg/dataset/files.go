package dataset

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// prepareFiles brings each file to the method's form, and fills in the digests and dimensions.
func (src *source) prepareFiles(ctx context.Context, threads int) error {
	g := &src.Generator
	if len(g.Families) > 0 || g.Rows != 0 {
		return errors.New("a dataset holds files or random families, not both")
	}
	src.Files = slices.Clone(src.Files)
	src.prepared = make([]*alfamove.Prepared, len(src.Files))
	err := parallel.Each(ctx, len(src.Files), threads, func() func(context.Context, int) error {
		return func(ctx context.Context, i int) (err error) {
			f := &src.Files[i]
			if src.prepared[i], err = prepare(ctx, f.Problem); err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
			f.Digest = digest(f.Problem)
			return nil
		}
	})
	if err != nil {
		return err
	}
	g.Families, g.MinDim, g.MaxDim = []lp.Family{}, lp.MaxColumns, 0
	for _, p := range src.prepared {
		g.MinDim, g.MaxDim = min(g.MinDim, p.Dim()), max(g.MaxDim, p.Dim())
	}
	return nil
}

func prepare(ctx context.Context, p *lp.Problem) (*alfamove.Prepared, error) {
	if p == nil {
		return nil, errors.New("the dataset does not hold this problem, so no new pairs can be made from it")
	}
	prepared, err := alfamove.Prepare(ctx, p)
	switch {
	case err != nil:
		return nil, err
	case prepared.Dim() == 0:
		return nil, errors.New("it has one feasible point only, so there is no walk to label")
	case vec.MaxAbs(prepared.C) == 0:
		return nil, errors.New("its objective is the same at every feasible point, so there is no walk to label")
	}
	return prepared, nil
}

// digest covers the numbers and not the names, which no walk depends on.
func digest(p *lp.Problem) string {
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
