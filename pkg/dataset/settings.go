package dataset

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A dataset has the lowest format version that describes it, so that older programs read all they can.
const (
	// Format is the first version, and that of every dataset that uses nothing newer.
	Format = 1
	// LatestFormat is version 2, which adds the floor, the mosaic field, the apex labeller and the record
	// of skipped files.
	//
	// Deprecated: Later versions exist, and a constant cannot change. Use [MaxFormat].
	LatestFormat = format2

	format2, format3 = 2, 3
)

// MaxFormat returns the highest version that this package reads. Version 3 adds the optional columns, the custom field and instances.
func MaxFormat() int { return Settings{Columns: OptionalColumns()}.shardFormat() }

// Settings decide every byte of a dataset.
type Settings struct {
	// Generator draws the problems. With Files or Instances, set only its Seed: the dimensions are filled in.
	Generator lp.Generator `json:"generator"`
	// Files are problems of one's own, in place of random ones. They take turns, and each turn has
	// another seeded start.
	Files []File `json:"files,omitempty"`
	// Instances are those of one LP, in place of random problems or Files. Each walk has a seeded start.
	Instances *Instances `json:"instances,omitempty"`
	// Skipped records the files that [Settings.SkipUnusable] left out. Only the manifest holds it.
	Skipped []SkippedFile `json:"skipped,omitempty"`
	// Perturb is the size of the seeded change to a file's unit objective at each turn.
	Perturb float64 `json:"perturb,omitempty"`
	// Field makes the images. Its Dim is filled in.
	Field field.Spec `json:"field"`
	// Matrix is filled in for the field whole, which needs instances.
	Matrix *Matrix `json:"matrix,omitempty"`
	// Guide, if set, chooses the steps in place of the exact direction. It does not change the labeller.
	Guide *Guide `json:"guide,omitempty"`
	// Labeller makes the labels. The zero value is Exact.
	Labeller Labeller `json:"labeller,omitempty"`
	// Columns names the [OptionalColumns] to store beside the others. They do not change the walks.
	Columns []Column `json:"columns,omitempty"`
	// Compress stores the columns with zstd.
	Compress bool `json:"compress,omitempty"`
	// ShardProblems is the number of problems in a shard. 0 aims at shards of 15 to 40 MB.
	ShardProblems int `json:"shard_problems"`
	// Problems is the number of walks.
	Problems int `json:"problems,omitempty"`
}

// Guide is a policy whose walks are labelled, so that a network can learn from where it goes.
type Guide struct {
	// ID is stored with the dataset. It must differ between policies that walk differently.
	ID string `json:"id"`
	// New is called once for each goroutine.
	New func() surface.Policy `json:"-"`
}

// Format returns the format version of a dataset with these settings.
func (s Settings) Format() int {
	if len(s.Skipped) > 0 {
		return max(format2, s.shardFormat())
	}
	return s.shardFormat()
}

func (s Settings) shardFormat() int {
	const format1Kinds = 4 // cube, cross, star and facets
	format := Format
	if s.Field.Floor || s.Field.Kind.Index() >= format1Kinds || s.Labeller.orExact() != Exact {
		format = format2
	}
	if s.Field.Kind == field.Custom || s.Field.Kind == field.Whole || s.Instances != nil {
		format = format3
	}
	for _, c := range s.columns() {
		format = max(format, c.since)
	}
	return format
}

// identity is the text that all shards of one dataset share. It leaves out the number of problems,
// so that a full shard is the same however many follow it, and the files that gave no pair.
func (s Settings) identity() string {
	s.Problems, s.Skipped = 0, nil
	text, _ := json.Marshal(s) // fails only for numbers that are not finite, which newSource refuses
	return string(text)
}

// differences says how the settings that a folder has differ from those asked for.
func differences(has, asked Settings) string {
	var found []string
	theirs := asked.describe()
	for i, part := range has.describe() {
		// The default size of a shard follows from the other settings, so it comes last.
		if part != theirs[i] && (i < len(theirs)-1 || found == nil) {
			found = append(found, part+", not "+theirs[i])
		}
	}
	return strings.Join(found, "; ")
}

func (s Settings) describe() []string {
	problems, guide := fmt.Sprint("families ", s.Generator.Families), "exact walks"
	if s.Files != nil {
		problems = "files"
		const mostNamed = 5
		for _, f := range s.Files[:min(len(s.Files), mostNamed)] {
			problems += fmt.Sprintf(" %q (%.8s)", f.Name, f.Digest)
		}
		if rest := s.Files[min(len(s.Files), mostNamed):]; len(rest) > 0 {
			sum := sha256.Sum256([]byte(Settings{Files: rest}.identity()))
			problems += fmt.Sprintf(" and %d more (%x)", len(rest), sum[:4])
		}
	}
	if s.Instances != nil {
		problems = fmt.Sprintf("%v (%.8s)", s.Instances, s.Instances.Digest)
	}
	if s.Guide != nil {
		guide = fmt.Sprintf("the walks of %q", s.Guide.ID)
	}
	dim := fmt.Sprint("dimension ", s.Generator.MinDim)
	if s.Generator.MaxDim != s.Generator.MinDim {
		dim += fmt.Sprint("-", s.Generator.MaxDim)
	}
	return []string{
		problems, dim, fmt.Sprint("rows ", s.Generator.Rows), fmt.Sprint("seed ", s.Generator.Seed),
		fmt.Sprint("perturbation ", s.Perturb), fmt.Sprint("field ", s.Field), guide, fmt.Sprint(s.Labeller.orExact(), " labels"),
		fmt.Sprint("optional columns ", s.Columns),
		map[bool]string{false: "no compression", true: "zstd compression"}[s.Compress],
		fmt.Sprint(s.ShardProblems, " problems to a shard"),
	}
}

// shards returns the number of shards.
func (s Settings) shards() int { return (s.Problems + s.ShardProblems - 1) / s.ShardProblems }

// span returns the problems of a shard.
func (s Settings) span(shard int) (first, count int) {
	first = shard * s.ShardProblems
	return first, min(s.ShardProblems, s.Problems-first)
}
