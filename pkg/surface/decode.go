package surface

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Decoding is a way from a policy's advice to a step. No learned direction lies exactly in a face,
// so a step needs one: it is step 4 of Algorithm 2 in docs/method.md.
type Decoding string

const (
	// Faces projects e onto the face of the first 0, 1, 2, … ranked rows, and takes the first
	// projection that violates no active row. It is exact whenever the right rows rank first.
	Faces Decoding = "faces"
	// Lift keeps the direction's part in the objective hyperplane, and lifts it onto the boundary
	// of the recessive polytope.
	Lift Decoding = "lift"
	// Raw takes the direction as it is.
	Raw Decoding = "raw"
)

// Products of a direction with an entry above hugeEntry could overflow, and rank rows by NaN.
const hugeEntry = 1e150

// Decodings lists the decodings, from the one that does the most for a policy to the one that does nothing.
func Decodings() []Decoding { return []Decoding{Faces, Lift, Raw} }

// Validate reports a decoding that does not exist.
func (d Decoding) Validate() error {
	if d != "" && !slices.Contains(Decodings(), d) {
		return fmt.Errorf("unknown decoding %q: choose from faces, lift and raw", d)
	}
	return nil
}

// decode sets direction, at any length, and reports whether it is a projection of e.
func (w *Walker) decode() (inFace bool) {
	vec.Copy(w.direction, w.advice.Direction)
	if w.advice.Literal || w.Decoding == Raw {
		return false
	}
	if vec.MaxAbs(w.direction) > hugeEntry {
		vec.Normalize(w.direction)
	}
	if w.Decoding == Lift {
		lift(w.direction, &w.at)
		return false
	}
	if !w.advice.Ranked {
		scoreByRate(w.advice.Scores, w.direction, &w.at)
	}
	w.faces.project(w.direction, &w.at, w.advice.Scores)
	return true
}

func scoreByRate(scores, d []float64, at *Point) {
	for a, i := range at.Active {
		scores[a] = vec.Dot(at.Polytope.Row(i), d)
	}
}

// AppendRanking appends the active rows to dst, in the order in which the Faces decoding takes them.
func (a *Advice) AppendRanking(dst []int, at *Point) []int {
	scores := slices.Clone(a.Scores)
	if !a.Ranked {
		scoreByRate(scores, a.Direction, at)
	}
	score := func(row int) float64 { return scores[sort.SearchInts(at.Active, row)] }
	return append(dst, slices.SortedStableFunc(slices.Values(at.Active), func(a, b int) int { return cmp.Compare(score(b), score(a)) })...)
}

func lift(d []float64, at *Point) {
	e := at.Frame.E()
	tip, length := vec.Dot(d, e), vec.Norm(d)
	vec.AddScaled(d, -tip, e)
	bias, rate := math.Inf(1), math.Inf(-1) // rate is the greatest that d had
	for _, i := range at.Active {
		if a := at.Polytope.Row(i); at.Recessive(i) {
			level, height := vec.Dot(a, d), vec.Dot(a, e)
			bias, rate = min(bias, -level/height), max(rate, level+float64(tip*height))
		}
	}
	switch {
	case math.IsInf(bias, 1):
		copy(d, e) // the recessive boundary is still ahead
	case rate > -parallelRate*length && rate < blockingRate*length:
		// The tip was on the boundary. A near-vertical row would magnify its rounding, and take it off all others.
		vec.AddScaled(d, tip, e)
	default:
		vec.AddScaled(d, bias, e)
	}
}
