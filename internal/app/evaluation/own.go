package evaluation

import (
	"context"
	"fmt"
	"sync"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/problems"
)

// Instances describes the instances that were walked.
type Instances struct {
	// Name is the LP's, and Digest the set's.
	Name   string          `json:"name"`
	Digest string          `json:"digest"`
	Count  int             `json:"count"`
	Vary   problems.Shares `json:"vary,omitempty"`
	// Skipped counts those with nothing to walk to. FirstSkipped names the first, and says why.
	Skipped      int    `json:"skipped"`
	FirstSkipped string `json:"first_skipped,omitempty"`

	mutex sync.Mutex
	first int
}

func (in *Instances) skip(set problems.Set, walk int, why error) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if walk >= set.Len() {
		return // counted at its first turn
	}
	if in.Skipped == 0 || walk < in.first {
		in.first, in.FirstSkipped = walk, fmt.Sprintf("%s: %v", set.Name(walk), why)
	}
	in.Skipped++
}

// useSet prepares the records of the user's own problems.
func (e *Evaluation) useSet(set problems.Set) error {
	r := &e.Request
	if r.Problems == 0 {
		r.Problems = set.Len()
	}
	count := min(set.Len(), r.Problems)
	if instances, ok := set.(*problems.Instances); ok {
		e.Instances = &Instances{Name: instances.Base.Name, Digest: instances.Digest(), Count: count, Vary: instances.Shares}
		e.Seed = &r.Generator.Seed
		return nil
	}
	for i := range count {
		p, err := set.Problem(i)
		if err != nil {
			return err
		}
		e.Files = append(e.Files, File{Path: set.Name(i), Problem: p})
	}
	if r.Generator.Seed != 0 || r.Problems > count {
		e.Seed = &r.Generator.Seed
	}
	return nil
}

// Name is what a message calls problem i.
func (e *Evaluation) Name(i int) string {
	if set := e.Request.Set; set != nil {
		return set.Name(i % set.Len())
	}
	return fmt.Sprint("Problem ", i)
}

// Problem returns problem i again. One that is skipped has no Instance.
func (e *Evaluation) Problem(ctx context.Context, i int) (evaluate.Problem, error) {
	return e.problem(ctx, i, false)
}

// problem returns problem i, and may record what it finds. The problems of a set take turns. With the
// seed 0, a file's first turn has its usual start, and every other walk has a random one.
func (e *Evaluation) problem(ctx context.Context, i int, record bool) (problem evaluate.Problem, err error) {
	set, seed := e.Request.Set, e.Request.Generator.Seed
	if set == nil {
		return evaluate.Random(e.Request.Generator, i+1).Get(ctx, i)
	}
	if i < len(e.Files) {
		file := File{Path: e.Files[i].Path, Problem: e.Files[i].Problem}
		problem, err = file.prepare(ctx, e.fits)
		if seed != 0 && file.Walked != nil {
			file.Start = ""
		}
		if record {
			e.Files[i] = file
		}
		if seed == 0 || problem.Instance == nil {
			return problem, err
		}
	}
	problem, err = evaluate.Own(set, seed, i+1, func(walk int, why error) {
		if record && e.Instances != nil {
			e.Instances.skip(set, walk, why)
		}
	}).Get(ctx, i)
	if problem.Instance == nil {
		return problem, err
	}
	err = e.fits(problem.Dim())
	if err != nil && e.Instances == nil {
		return evaluate.Problem{}, nil // the file's first turn says why
	}
	return problem, err
}

// whyNone explains a set of which nothing could be walked.
func (e *Evaluation) whyNone() error {
	if e.Instances != nil {
		return fmt.Errorf("no instance can be walked: %s", e.Instances.FirstSkipped)
	}
	return fmt.Errorf("no file can be walked: %s: %s", e.Files[0].Path, e.Files[0].Skipped)
}
