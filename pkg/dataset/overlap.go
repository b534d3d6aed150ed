package dataset

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
)

// FileOf returns the file that a problem, as Batch.Problem counts them, is a walk on. ok is false
// for random problems. Walks on one file visit the same vertices, so a validation set must hold out
// whole files. Tell them apart by Digest, which is the same under any name and in any dataset.
func (s Settings) FileOf(problem int64) (f File, ok bool) {
	if len(s.Files) == 0 {
		return File{}, false
	}
	return s.Files[problem%int64(len(s.Files))], true
}

// WalkedFiles returns the files that have at least one walk, each content once.
func (s Settings) WalkedFiles() []File {
	var files []File
	seen := map[string]bool{}
	for _, f := range s.Files[:min(len(s.Files), s.Problems)] {
		if !seen[f.Digest] {
			seen[f.Digest], files = true, append(files, f)
		}
	}
	return files
}

// Overlap is what two datasets have in common. The zero value is nothing.
type Overlap struct {
	// Problems counts the walks of both that have the same problem and start. Between generators
	// that differ in more than their number of problems, it is estimated from the first few hundred.
	Problems int
	// SamePairs tells that the smaller dataset's pairs are all in the other, value for value.
	SamePairs bool
	// Files names the files that both walk.
	Files []string
	// Instances counts those of tables that both are known to walk.
	Instances int
}

// Any reports whether there is anything in common.
func (o Overlap) Any() bool { return o.Problems > 0 || len(o.Files) > 0 || o.Instances > 0 }

// String completes the sentence "The two datasets …".
func (o Overlap) String() string {
	const mostNamed = 3
	switch {
	case o.SamePairs:
		return fmt.Sprintf("hold the same pairs for %s", english.Plural(o.Problems, "problem", ""))
	case len(o.Files) > mostNamed:
		return fmt.Sprintf("both walk %s and %s", strings.Join(o.Files[:mostNamed], ", "), english.Plural(len(o.Files)-mostNamed, "more file", ""))
	case len(o.Files) > 0:
		return "both walk " + strings.Join(o.Files, ", ")
	case o.Instances > 0:
		return fmt.Sprintf("both walk at least %s", english.Plural(o.Instances, "instance", ""))
	case o.Problems > 0:
		return fmt.Sprintf("have the same seed, and share about %s", english.Plural(o.Problems, "problem", ""))
	}
	return "have nothing in common"
}

// Overlap compares the settings of two datasets, as [Dataset.Settings] returns them.
func (s Settings) Overlap(other Settings) Overlap {
	o := Overlap{Instances: s.Instances.Sketch().Shared(other.Instances.Sketch())}
	theirs := map[string]bool{}
	for _, f := range other.WalkedFiles() {
		theirs[f.Digest] = true
	}
	for _, f := range s.WalkedFiles() {
		if theirs[f.Digest] {
			o.Files = append(o.Files, f.Name)
		}
	}
	both := min(s.Problems, other.Problems)
	sameDigest := func(a, b File) bool { return a.Digest == b.Digest }
	switch {
	case s.instancesDigest() != other.instancesDigest():
	case reflect.DeepEqual(s.Generator, other.Generator) && slices.EqualFunc(s.Files, other.Files, sameDigest) && s.Perturb == other.Perturb:
		o.Problems, o.SamePairs = both, s.pairsIdentity() == other.pairsIdentity()
	case len(s.Files)+len(other.Files) == 0 && s.Instances == nil && s.Generator.Seed == other.Generator.Seed:
		o.Problems = sharedProblems(s.Generator, other.Generator, both)
	}
	return o
}

func (s Settings) instancesDigest() string {
	if s.Instances == nil {
		return ""
	}
	return s.Instances.Digest
}

// pairsIdentity covers what turns given problems into pairs.
func (s Settings) pairsIdentity() string {
	s.Files, s.Compress, s.ShardProblems = nil, false, 0
	return s.identity()
}

// sharedProblems draws some of the first count problems of each generator. Only problems with one
// number can be equal, since the number seeds the draw.
func sharedProblems(a, b lp.Generator, count int) int {
	const mostSamples, fewestSamples, coefficientBudget = 420, 7, 1 << 22
	n := max(a.MaxDim, b.MaxDim, 1)
	samples := min(max(coefficientBudget/(n*max(n, a.Rows, b.Rows)), fewestSamples), mostSamples, count)
	var x, y lp.Instance
	equal := 0
	for i := range samples {
		if a.Fill(&x, i) == nil && b.Fill(&y, i) == nil && slices.Equal(x.C, y.C) && slices.Equal(x.A, y.A) && slices.Equal(x.B, y.B) {
			equal++
		}
	}
	return equal * count / max(samples, 1)
}
