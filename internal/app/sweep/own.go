package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/problems"
)

const (
	// One problem in heldOutRatio is kept for the evaluation, and at most maxHeldOut.
	heldOutRatio, maxHeldOut = 10, 2000
	// maxSearched instances are tried to find their dimension.
	maxSearched = 1000
)

// ownProblems are the user's, in place of a family.
type ownProblems struct {
	// data is what gen labels, and learn the same as a set. No network learns from test.
	data           dataset.Settings
	learn, test    problems.Set
	minDim, maxDim int
}

// Use makes a set the sweep's problems, and returns their largest dimension. The last of a table's
// instances or of the files are held out for the evaluation. A variation draws others for it.
func (s *Sweep) Use(ctx context.Context, set problems.Set) (dim int, warnings []string, err error) {
	own := &ownProblems{learn: set, test: set, minDim: math.MaxInt}
	if files, ok := set.(problems.Files); ok {
		warnings, err = s.useFiles(ctx, own, files)
	} else {
		warnings, err = s.useInstances(ctx, own, set.(*problems.Instances))
	}
	if err != nil {
		return 0, nil, err
	}
	if own.test.Len() == 1 && own.learn.Len() == 1 && own.learn.Name(0) == own.test.Name(0) {
		warnings = append(warnings, "one problem leaves none to hold out, so the networks are evaluated on what they learn from; --vary makes more")
	}
	if held := own.test.Len(); held < s.EvalProblems {
		warnings = append(warnings, fmt.Sprintf("the %d walks of the evaluation take turns on %d of your problems, "+
			"so the intervals hold for those alone: --eval-problems %[2]d gives intervals for new problems", s.EvalProblems, held))
	}
	own.data.Generator.Seed = s.Seed
	own.data, err = own.data.Use(own.learn)
	if err == nil {
		own.data, err = own.data.SkipUnusable(ctx, s.Threads) // solves the files once for all cells
	}
	s.own, s.Families = own, nil
	return own.maxDim, warnings, err
}

// learned returns how many of so many problems are not held out.
func learned(count int) int { return count - min(max(count/heldOutRatio, 1), maxHeldOut) }

// measure returns the reason why a problem cannot be walked, or else notes its dimension.
func (o *ownProblems) measure(ctx context.Context, set problems.Set, i int) error {
	p, err := problems.Prepare(ctx, set, i)
	if err == nil {
		o.minDim, o.maxDim = min(o.minDim, p.Dim()), max(o.maxDim, p.Dim())
	}
	return err
}

// findWalkable measures the first problem that can be walked, among so many, or says why the first cannot.
func (o *ownProblems) findWalkable(ctx context.Context, set problems.Set, among int) (first error) {
	for i := range min(set.Len(), among) {
		err := o.measure(ctx, set, i)
		if !problems.Unwalkable(err) {
			return err
		}
		first = cmp.Or(first, fmt.Errorf("%s: %w", set.Name(i), err))
	}
	return first
}

func (s *Sweep) useFiles(ctx context.Context, own *ownProblems, all problems.Files) (warnings []string, err error) {
	var files problems.Files
	hash := sha256.New()
	for i, f := range all {
		switch err := own.measure(ctx, all, i); {
		case problems.Unwalkable(err):
			warnings = append(warnings, fmt.Sprintf("%s is skipped: %v", f.Path, err))
		case err != nil:
			return nil, err
		default:
			files = append(files, f)
			fmt.Fprintln(hash, dataset.Digest(f.Problem))
		}
	}
	if files == nil {
		return nil, fmt.Errorf("no file can be walked: %s", warnings[0])
	}
	cut := learned(len(files))
	own.learn, own.test = files[:max(cut, 1)], files[cut:]
	s.Own = fmt.Sprintf("files %.4x", hash.Sum(nil))
	return warnings, nil
}

func (s *Sweep) useInstances(ctx context.Context, own *ownProblems, set *problems.Instances) (warnings []string, err error) {
	if err := own.findWalkable(ctx, set, maxSearched); err != nil {
		return nil, fmt.Errorf("no instance can be walked: %w", err)
	}
	s.Own = fmt.Sprintf("instances %.8s", set.Digest())
	if set.Shares != nil {
		own.test, err = problems.Vary(set.Base, set.Shares, set.Seed, true, s.EvalProblems)
		if err == nil {
			err = own.findWalkable(ctx, own.test, s.EvalProblems)
		}
		if problems.Unwalkable(err) {
			err = fmt.Errorf("no instance of the evaluation can be walked, so give more --eval-problems: %w", err)
		}
		return nil, err
	}
	cut := learned(set.Len())
	test := set.Slice(cut, set.Len())
	if err := own.findWalkable(ctx, test, s.EvalProblems); err != nil {
		return nil, fmt.Errorf("the evaluation holds out the table's end, from %s on, and finds nothing to walk there, so shuffle the rows: %w", test.Name(0), err)
	}
	own.learn, own.test = set.Slice(0, max(cut, 1)), test
	known, errLearn := set.Slice(0, cut).Sketch()
	held, errTest := test.Sketch()
	if repeats := held.Shared(known); repeats > 0 {
		warnings = append(warnings, fmt.Sprintf("earlier rows of the table repeat at least %d of the %s, which flatters a network that learns from those", repeats, english.Plural(test.Len(), "held-out instance", "")))
	}
	return warnings, cmp.Or(errLearn, errTest)
}

// SeenBefore warns of the held-out problems that the given model has learned from.
func (s *Sweep) SeenBefore() []string {
	return evaluation.SeenBefore(s.ModelName, s.Model.Info(), s.own.test, s.EvalProblems)
}

// checkProblems says why a design cannot have the sweep's problems.
func (s *Sweep) checkProblems(d Design) error {
	switch o := s.own; {
	case o == nil:
		return s.generator(d.Dim).Validate()
	case o.minDim != o.maxDim && !d.AnyDim():
		return fmt.Errorf("its field fits one dimension, and the files have %d to %d", o.minDim, o.maxDim)
	}
	return nil
}

func (s *Sweep) dataset(d Design, count int) dataset.Settings {
	settings := dataset.Settings{Generator: s.generator(d.Dim)}
	if s.own != nil {
		settings = s.own.data
	}
	settings.Field, settings.Problems = d.Spec, count
	return settings
}
