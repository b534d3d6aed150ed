package nn

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/internal/remedy"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/problems"
)

// A source is one of the training datasets.
type source struct {
	*dataset.Dataset
	dir       string
	settings  dataset.Settings
	symmetric bool
	sketch    problems.Sketch
	// order, unless nil, says where its images have the numbers that the network expects.
	order []int
	// selects is the architecture's Selector for its field.
	selects func(*Example) bool
}

// renew gives the settings what they need to make more of the dataset, and reports whether that can be done.
func (s *source) renew(o *Options) (ok bool, err error) {
	if s.settings.Guide != nil || s.hasEveryPair() {
		return false, nil
	}
	s.settings, ok = s.settings.Attach(o.Problems)
	switch in := s.settings.Instances; {
	case !ok:
	case in != nil && in.Vary == nil:
		s.sketch, err = in.Set.Sketch() // later epochs may reach further into the table
	case len(s.settings.Files) > 0:
		s.settings, err = s.settings.SkipUnusable(context.Background(), o.Threads) // solves them once for all threads
	}
	return ok, err
}

// hasEveryPair reports whether the dataset labels all of a table, whose instances have one pair each.
func (s *source) hasEveryPair() bool {
	in := s.settings.Instances
	return s.settings.Matrix != nil && in != nil && in.Count > 0 && s.settings.Problems >= in.Count
}

// whyRepeated explains a dataset that renew has refused.
func (s *source) whyRepeated() string {
	switch {
	case s.settings.Guide != nil:
		return s.dir + " was walked by a model, which it does not hold"
	case s.hasEveryPair():
		return fmt.Sprintf("%s has the one pair that the field whole gives for each of its %v", s.dir, s.settings.Instances)
	case s.settings.Instances != nil:
		return fmt.Sprintf("%s does not hold its %v: %s", s.dir, s.settings.Instances, remedy.GiveTable)
	}
	return s.dir + " was made from files, which it does not hold: " + remedy.GiveFiles
}

// isotropic says whether turning an image of a dataset gives one that is just
// as likely. A guide's walks, or other families, may prefer some axes.
func isotropic(s dataset.Settings) bool {
	return len(s.Files) == 0 && s.Instances == nil && s.Guide == nil &&
		!slices.ContainsFunc(s.Generator.Families, func(f lp.Family) bool { return f != lp.Sphere })
}

// openSources opens the datasets. It leaves out one whose pairs are all in another, and warns of
// every overlap.
func openSources(o *Options) ([]*source, error) {
	var sets []*source
	for _, dir := range o.Data {
		d, err := dataset.Open(dir)
		if err != nil {
			return nil, err
		}
		settings := d.Settings()
		sets = addSource(sets, &source{Dataset: d, dir: dir, settings: settings, sketch: settings.Instances.Sketch(), symmetric: !o.NoAugment && isotropic(settings)}, o.Warn)
	}
	return sets, nil
}

func addSource(sets []*source, set *source, warn func(string)) []*source {
	for i, other := range sets {
		if overlap := other.settings.Overlap(set.settings); overlap.SamePairs {
			kept := other
			if set.settings.Problems > other.settings.Problems {
				kept = set
			}
			warn(fmt.Sprintf("%s and %s overlap: they %v, so only %s is used; %s for other problems", other.dir, set.dir, overlap, kept.dir, remedy.OtherSeed))
			sets[i] = kept
			return sets
		}
	}
	for _, other := range sets {
		if overlap := other.settings.Overlap(set.settings); overlap.Any() {
			warn(fmt.Sprintf("%s and %s overlap: they %v, which count twice", other.dir, set.dir, overlap))
		}
	}
	return append(sets, set)
}

// bindSources gives each dataset the architecture's selector. The first has the field of info.
func bindSources(sets []*source, info *Info, arch Architecture, warn func(string)) error {
	for _, set := range sets {
		spec := set.settings.Field
		if spec != info.Field && !AnyField(info.Arch) {
			return fmt.Errorf("%s has the field %v, but %s has %v; one network reads one field", set.dir, spec, sets[0].dir, info.Field)
		}
		if err := Reads(info.Arch, spec); err != nil {
			return fmt.Errorf("%s: %w", set.dir, err)
		}
		if labeller := cmp.Or(set.settings.Labeller, dataset.Exact); labeller != dataset.Exact && definitions[info.Arch].ExactLabels {
			if spec.AnyDim() {
				return fmt.Errorf("%s has %s labels, and %s learns only from exact ones; generate it with the labeller %s", set.dir, labeller, info.Arch, dataset.Exact)
			}
			warn(fmt.Sprintf("%s has %s labels, which %s does not use: it learns the exact direction for the rows that show; an mlp learns the labels", set.dir, labeller, info.Arch))
		}
		f, err := field.New(spec)
		if err != nil {
			return fmt.Errorf("%s: %w", set.dir, err)
		}
		set.selects = arch.Selector(f)
	}
	return nil
}

// recordOf describes the datasets for a model's file.
func recordOf(sets []*source) []Source {
	var sources []Source
	for _, set := range sets {
		name := set.dir
		if absolute, err := filepath.Abs(name); err == nil {
			name = absolute
		}
		settings := set.settings
		s := Source{Name: filepath.Base(name), Labeller: settings.Labeller, ID: set.ID(), Problems: settings.Problems, Pairs: set.Pairs()}
		if settings.Instances != nil {
			s.Instances, s.Sketch = settings.Instances.String(), set.sketch
		} else if len(settings.Files) == 0 {
			s.Generator = &settings.Generator
		}
		sources = append(sources, s)
	}
	return sources
}
