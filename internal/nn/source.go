package nn

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/internal/remedy"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

// A source is one of the training datasets.
type source struct {
	*dataset.Dataset
	dir       string
	settings  dataset.Settings
	symmetric bool
	// selects is the architecture's Selector for its field.
	selects func(*Example) bool
}

// renewable says whether the dataset's settings are enough to make more of it.
func (s *source) renewable() bool { return len(s.settings.Files) == 0 && s.settings.Guide == nil }

// isotropic says whether turning an image of a dataset gives one that is just
// as likely. A guide's walks, or other families, may prefer some axes.
func isotropic(s dataset.Settings) bool {
	return len(s.Files) == 0 && s.Guide == nil &&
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
		sets = addSource(sets, &source{Dataset: d, dir: dir, settings: settings, symmetric: !o.NoAugment && isotropic(settings)}, o.Warn)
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
		if len(settings.Files) == 0 {
			s.Generator = &settings.Generator
		}
		sources = append(sources, s)
	}
	return sources
}
