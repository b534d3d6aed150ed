package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// These sizes decide where batches and shards end, so they are part of the format.
const (
	// batchBytes ends a record batch.
	batchBytes = 1 << 20
	// A chunk is the work that one goroutine takes at a time. Most chunks make one batch.
	chunkBytes    = batchBytes * 3 / 4
	chunkProblems = 256
	// slowChunkProblems is for walks that cost more than their size tells.
	slowChunkProblems = 16
	shardBytes        = 40 << 20
)

// source is checked and completed settings, with what goroutines can share.
type source struct {
	Settings
	identity string
	field    *field.Field
	columns  []column
	// whole is set for that field.
	whole *wholeSource
	// chunk is the number of problems in a chunk.
	chunk int
	// outside is the guide, if that is another program.
	outside *rollout.Policy
}

func newSource(ctx context.Context, s Settings, threads int) (*source, error) {
	switch {
	case !(s.Perturb >= 0) || math.IsInf(s.Perturb, 0):
		return nil, fmt.Errorf("the perturbation %v is not allowed: it must be finite, and 0 or more", s.Perturb)
	case s.Perturb > 0 && len(s.Files) == 0 && s.Instances == nil:
		return nil, errors.New("only the objectives of files can be perturbed")
	case s.ShardProblems < 0 || s.ShardProblems > maxProblems:
		return nil, fmt.Errorf("a shard cannot hold %d problems", s.ShardProblems)
	case s.Guide != nil && s.Guide.New == nil:
		return nil, fmt.Errorf("these pairs follow the model %s, which the dataset does not hold", s.Guide.ID)
	}
	if err := s.Labeller.Validate(); err != nil {
		return nil, err
	}
	if s.Labeller == Exact {
		s.Labeller = "" // as format 1 has it
	}
	for _, c := range s.Columns {
		if err := c.Validate(); err != nil {
			return nil, err
		}
	}
	src := &source{Settings: s, columns: s.columns(), outside: s.Guide.outside()}
	src.Columns = optionalOf(src.columns) // each once and in one order, however they were named
	src.Matrix = nil
	var err error
	switch {
	case s.Field.Kind == field.Whole:
		err = src.useWhole(ctx)
	case s.Instances != nil:
		err = src.useInstances(ctx)
	case len(s.Files) > 0:
		err = src.useFiles(ctx, threads)
	default:
		src.Files, err = nil, s.Generator.Validate()
	}
	if err != nil {
		return nil, err
	}
	g := src.Generator
	src.Field.Dim = g.MaxDim
	if err := src.Field.Validate(); err != nil {
		return nil, err
	}
	if !s.Field.AnyDim() && (g.MinDim != g.MaxDim || s.Field.Dim != 0 && s.Field.Dim != g.MinDim) {
		return nil, fmt.Errorf("a %s field fits one dimension only, and the problems have %d to %d: use the facets field", s.Field.Kind, g.MinDim, g.MaxDim)
	}
	src.Field.Radius = math.Abs(src.Field.Radius) // -0 is 0
	src.field, err = field.New(src.Field)
	if err != nil {
		return nil, err
	}
	src.Field = src.field.Spec()

	perProblem := src.problemBytes()
	src.chunk = min(max(chunkBytes/perProblem, 1), chunkProblems)
	if src.outside == nil && (src.Guide != nil || src.Files != nil) {
		src.chunk = min(src.chunk, slowChunkProblems)
	}
	if src.ShardProblems == 0 {
		src.ShardProblems = roundDown(shardBytes / perProblem)
	}
	src.identity = src.Settings.identity()
	return src, nil
}

// problemBytes estimates the mean size of a walk: 1.2 n steps, with n/2 rows active.
func (src *source) problemBytes() int {
	var dims []int
	for _, f := range src.Files {
		dims = append(dims, f.prepared.Dim())
	}
	for n := src.Generator.MinDim; src.Files == nil && n <= src.Generator.MaxDim; n++ {
		dims = append(dims, n)
	}
	total, shapeOf := 0, shaper(src.Field)
	for _, n := range dims {
		for _, c := range src.columns {
			if src.whole != nil {
				total += c.pairSize(shapeOf(n, n))
			} else {
				total += (n*6/5 + 1) * c.pairSize(shapeOf(n, n/2+1))
			}
		}
	}
	return total / len(dims)
}

// roundDown returns the largest of 1, 2, 5, 10, 20, … that is at most n, or 1.
func roundDown(n int) int {
	power := 1
	for power*10 <= n {
		power *= 10
	}
	for _, digit := range []int{5, 2} {
		if digit*power <= n {
			return digit * power
		}
	}
	return power
}

// instance returns problem i, in scratch if it is a random one.
func (src *source) instance(scratch *lp.Instance, i int) (*lp.Instance, error) {
	if src.Instances != nil {
		return src.drawInstance(i)
	}
	if src.Files == nil {
		return scratch, src.Generator.Fill(scratch, i)
	}
	return src.Files[i%len(src.Files)].prepared.Draw(src.Generator.Seed, i, src.Perturb)
}

// problemError says which problem err is about.
func (src *source) problemError(i int, err error) error {
	switch {
	case errors.Is(err, context.Canceled):
		return err
	case src.Instances != nil:
		return fmt.Errorf("problem %d (%s): %w", i, src.Instances.Set.Name(int(src.Instances.Of(int64(i)))), err)
	case src.Files != nil:
		return fmt.Errorf("problem %d (%s): %w", i, src.Files[i%len(src.Files)].Name, err)
	}
	return fmt.Errorf("problem %d: %w", i, err)
}
