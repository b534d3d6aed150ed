// Package env is the far end of the Python package's Env: many walks that each take one step whenever
// the caller has an action for all of them. [Env.Serve] says what the two exchange.
package env

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/surfmove/surfmove/internal/parallel"
	"github.com/surfmove/surfmove/internal/rollout"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/problems"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// MaxWalks and maxBytes, which bounds one reply, keep a slip of the finger from taking all memory.
	MaxWalks, maxBytes = 1 << 20, 1 << 30
	// groupWalks are stepped by one thread at a time.
	groupWalks = 64
	// After so many problems in a row without an optimum, a walk gives up.
	mostDraws = 1000
	// The exact walks of so many problems show how many active rows to make room for.
	probedProblems = 32
)

// Options describe an environment.
type Options struct {
	// Settings give the problems, the field and the optional columns, as they do for a dataset.
	Settings dataset.Settings
	Walks    int
	// Scores shows the normals that an image reveals and takes scores for them, with up to Looks looks.
	Scores bool
	Looks  int
	// MaxActive is the number of rows that arrays are padded to. 0 is twice what exact walks need.
	MaxActive int
	// Decoding and MaxSteps are those of [surface.Walker].
	Decoding surface.Decoding
	MaxSteps int
	Threads  int
}

// An Env holds the walks. What they do depends on the seed and the actions, and not on the threads.
type Env struct {
	Options
	source *dataset.Sampler
	// next is the number of the first problem that no walk has had.
	next    int
	walks   []walk
	scouts  chan *scout
	columns *columns
}

// New returns an environment whose walks have yet to begin.
func New(ctx context.Context, o Options) (_ *Env, err error) {
	if o.Walks < 1 || o.Walks > MaxWalks {
		return nil, fmt.Errorf("%d walks are asked for: give 1 to %d", o.Walks, MaxWalks)
	}
	e := &Env{Options: o, scouts: make(chan *scout, parallel.Threads(o.Threads))}
	for range cap(e.scouts) {
		e.scouts <- new(scout)
	}
	e.source, err = dataset.NewSampler(o.Settings)
	if err != nil {
		return nil, err
	}
	s := e.source.Settings()
	e.Scores = o.Scores || s.Field.AnyDim()
	if s.Field.AnyDim() {
		s.Field.Dim = 0
	}
	policy, err := rollout.NewPolicy(rollout.Options{Field: s.Field, Scores: e.Scores, Looks: o.Looks}, nil)
	if err == nil {
		err = e.chooseMaxActive(ctx, s)
	}
	if err == nil {
		e.columns, err = newColumns(e.Options, s)
	}
	var empty path
	if err == nil {
		empty, err = newPath(s.Field, e.Scores)
	}
	if err != nil {
		return nil, err
	}
	e.walks = make([]walk, o.Walks)
	for i := range e.walks {
		e.walks[i] = walk{
			walker: surface.Walker{Decoding: o.Decoding, MaxSteps: o.MaxSteps}, path: empty,
			dialogue: policy.NewDialogue(), ended: true,
		}
	}
	return e, nil
}

func (e *Env) chooseMaxActive(ctx context.Context, s dataset.Settings) error {
	dim := s.Generator.MaxDim
	switch {
	case e.Looks != 0 && !e.Scores:
		return errors.New("looks are for a network that gives scores")
	case e.MaxActive != 0 && (e.MaxActive <= dim || e.MaxActive > maxBytes):
		// Were the two equal, a direction could be mistaken for scores.
		return fmt.Errorf("max_active is %d, and must be above the dimension, %d, and fit in memory", e.MaxActive, dim)
	case e.MaxActive != 0 || !e.Scores && !slices.ContainsFunc(s.Columns, func(c dataset.Column) bool { return c != dataset.Point }):
		return nil
	}
	e.MaxActive = 2 * dim
	var probe walk
	var sc scout
	for probe.problem = range probedProblems {
		if _, err := sc.explore(ctx, e.source, &probe); err != nil {
			return err
		}
	}
	e.MaxActive = max(e.MaxActive, 2*sc.mostActive)
	return nil
}

// seed goes to the beginning of a seed's problems, which are those of a dataset with that seed.
func (e *Env) seed(seed uint64) (err error) {
	e.next = 0
	if e.Settings.Generator.Seed == seed {
		return nil
	}
	e.Settings.Generator.Seed = seed
	if in := e.Settings.Instances; in != nil && in.Vary != nil { // the seed draws their numbers too
		set, err := problems.Vary(in.Set.Base, in.Vary, seed, false, 1)
		if err == nil {
			e.Settings, err = e.Settings.Use(set)
		}
		if err != nil {
			return err
		}
	}
	e.source, err = dataset.NewSampler(e.Settings)
	return err
}

// advance gives the next problems to the walks that restart, in their order, and steps the others
// unless step is nil.
func (e *Env) advance(ctx context.Context, restarts func(i int) bool, step func(i int) error) error {
	for range mostDraws {
		waiting := false
		for i := range e.walks {
			if w := &e.walks[i]; w.waiting || restarts != nil && restarts(i) {
				w.waiting, w.problem, waiting = true, e.next, true
				e.next++
			}
		}
		if !waiting && step == nil {
			return nil
		}
		if err := e.each(ctx, step); err != nil {
			return err
		}
		restarts, step = nil, nil
	}
	return fmt.Errorf("%d problems in a row have no optimum to walk to", mostDraws)
}

func (e *Env) each(ctx context.Context, step func(i int) error) error {
	group := func(ctx context.Context, g int) (err error) {
		sc := <-e.scouts
		defer func() { e.scouts <- sc }()
		for i := g * groupWalks; i < min((g+1)*groupWalks, len(e.walks)); i++ {
			w := &e.walks[i]
			switch {
			case w.waiting:
				err = w.begin(ctx, sc, e.source)
			case step != nil:
				err = step(i)
			default:
				continue
			}
			if err == nil && !w.waiting {
				err = e.columns.fill(i, w)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	if len(e.walks) <= groupWalks {
		return group(ctx, 0)
	}
	groups := (len(e.walks) + groupWalks - 1) / groupWalks
	return parallel.Each(ctx, groups, cap(e.scouts), func() func(context.Context, int) error { return group })
}
