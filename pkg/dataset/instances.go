package dataset

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

const (
	// maxStoredBase bounds the copy of the LP in a manifest.
	maxStoredBase = 32 << 20
	// maxDrawsInVain shows that the shares of a variation leave no instance with an optimum.
	maxDrawsInVain = 1000
)

// ErrSkipped is wrapped by the error for an instance with nothing to walk to. It gives no pair.
var ErrSkipped = errors.New("skipped")

// Instances records the instances of one LP that a dataset walks. [Settings.Use] makes it.
type Instances struct {
	// Name is the LP's, and Digest that of [problems.Instances].
	Name   string `json:"name"`
	Digest string `json:"digest"`
	// Count is the length of a table, whose instances take turns. With Vary, each walk has a new one.
	Count int             `json:"count,omitempty"`
	Vary  problems.Shares `json:"vary,omitempty"`
	// Set is not stored in the dataset: see [Settings.Attach].
	Set *problems.Instances `json:"-"`

	stored *storedInstances
}

// storedInstances is what only the manifest holds.
type storedInstances struct {
	// Base is the LP as a gob, which keeps infinities and every bit.
	Base []byte `json:"base,omitempty"`
	// Sketch is of the instances of a table that are walked.
	Sketch problems.Sketch `json:"sketch,omitempty"`
}

func (in *Instances) String() string {
	if in.Vary != nil {
		return fmt.Sprintf("instances of %s, varied by %v", in.Name, in.Vary)
	}
	return fmt.Sprintf("%s of %s", english.Plural(in.Count, "instance", ""), in.Name)
}

// Of returns the instance that a problem, as Batch.Problem counts them, is a walk on.
func (in *Instances) Of(problem int64) int64 {
	if in.Count > 0 {
		return problem % int64(in.Count)
	}
	return problem
}

// Base returns the LP of an open dataset.
func (in *Instances) Base() (*lp.Problem, error) {
	if in.stored == nil || in.stored.Base == nil {
		return nil, fmt.Errorf("the dataset holds no copy of %s, as that would pass %d MiB", in.Name, maxStoredBase>>20)
	}
	p := &lp.Problem{}
	if err := gob.NewDecoder(bytes.NewReader(in.stored.Base)).Decode(p); err != nil {
		return nil, fmt.Errorf("the copy of %s is %w: %w", in.Name, ErrDamaged, err)
	}
	return p, p.Validate()
}

// Sketch returns that of the table's instances which an open dataset walks.
func (in *Instances) Sketch() problems.Sketch {
	if in == nil || in.stored == nil {
		return ""
	}
	return in.stored.Sketch
}

// Use returns s with a set as its problems. It keeps the seed, which draws the starts, unless the set is a
// family. Problems becomes the set's length if it was 0.
func (s Settings) Use(set problems.Set) (Settings, error) {
	s.Generator, s.Files, s.Instances = lp.Generator{Seed: s.Generator.Seed}, nil, nil
	if s.Problems == 0 {
		s.Problems = set.Len()
	}
	switch set := set.(type) {
	case problems.Family:
		s.Generator = set.Generator
	case *problems.Instances:
		s.Instances = &Instances{Name: set.Base.Name, Digest: set.Digest(), Count: set.Len(), Set: set}
		// A whole variation goes on for ever, so that the dataset can be extended.
		if endless, err := problems.Vary(set.Base, set.Shares, s.Generator.Seed, false, maxProblems); err == nil && endless.Digest() == set.Digest() {
			s.Instances.Count, s.Instances.Vary, s.Instances.Set = 0, set.Shares, endless
		}
	default:
		for i := range set.Len() {
			p, err := set.Problem(i)
			if err != nil {
				return s, err
			}
			s.Files = append(s.Files, File{Name: filepath.Base(set.Name(i)), Problem: p})
		}
	}
	return s, nil
}

// Attach returns the settings of an open dataset with the problems that it does not hold, taken from a
// set, which may be nil. ok reports whether that was all of them, so that a [Sampler] can make more pairs.
// A family and a variation need no set.
func (s Settings) Attach(set problems.Set) (_ Settings, ok bool) {
	if s.Instances != nil {
		in := *s.Instances
		s.Instances = &in
		if given, ok := set.(*problems.Instances); ok && in.Vary == nil && given.Digest() == in.Digest {
			in.Set = given
		} else if base, err := in.Base(); err == nil && in.Vary != nil {
			in.Set, _ = problems.Vary(base, in.Vary, s.Generator.Seed, false, maxProblems) // nil if it fails
		}
		return s, in.Set != nil
	}
	given := map[string]*lp.Problem{}
	if files, ok := set.(problems.Files); ok && len(s.Files) > 0 {
		for _, f := range files {
			given[Digest(f.Problem)] = f.Problem
		}
	}
	s.Files = slices.Clone(s.Files)
	for i, f := range s.Files {
		s.Files[i].Problem = given[f.Digest]
	}
	return s, !slices.ContainsFunc(s.Files, func(f File) bool { return f.Problem == nil })
}

// useInstances takes the dimension from the first instance that can be walked.
func (src *source) useInstances(ctx context.Context) error {
	in, g := src.Instances, &src.Generator
	switch {
	case len(g.Families) > 0 || g.Rows != 0 || len(src.Files) > 0:
		return errors.New("a dataset holds instances, files or random families, and no two of them")
	case in.Set == nil || in.Set.Len() == 0:
		return fmt.Errorf("the dataset does not hold its %v, so no new pairs can be made from them", in)
	}
	tries := in.Set.Len()
	if in.Vary != nil {
		tries = maxDrawsInVain
	}
	if src.Problems > 0 {
		tries = min(tries, src.Problems)
	}
	var first error
	for i := range tries {
		p, err := problems.Prepare(ctx, in.Set, i)
		switch {
		case err == nil:
			g.Families, g.MinDim, g.MaxDim = []lp.Family{}, p.Dim(), p.Dim()
			return nil
		case !problems.Unwalkable(err):
			return err
		case first == nil:
			first = err
		}
	}
	return fmt.Errorf("no instance of %s can be walked, of %d tried; the first: %w", in.Name, tries, first)
}

// storeInstances adds what the manifest keeps of them.
func (src *source) storeInstances() (err error) {
	if src.Instances == nil {
		return nil
	}
	in := *src.Instances
	src.Instances, in.stored = &in, &storedInstances{}
	var base bytes.Buffer
	if gob.NewEncoder(&base).Encode(in.Set.Base) == nil && base.Len() <= maxStoredBase {
		in.stored.Base = base.Bytes()
	}
	if in.Vary == nil {
		in.stored.Sketch, err = in.Set.Slice(0, min(in.Set.Len(), src.Problems)).Sketch()
	}
	return err
}

// drawInstance returns walk i.
func (src *source) drawInstance(i int) (*lp.Instance, error) {
	p, err := problems.Prepare(context.Background(), src.Instances.Set, int(src.Instances.Of(int64(i))))
	switch {
	case problems.Unwalkable(err):
		return nil, fmt.Errorf("%w: %w", ErrSkipped, err)
	case err != nil:
		return nil, err
	case p.Dim() != src.Generator.MaxDim:
		return nil, fmt.Errorf("%w: rounding gives it %s", ErrSkipped, english.Plural(p.Dim(), "dimension", ""))
	}
	return p.Draw(src.Generator.Seed, i, src.Perturb)
}
