package evaluation

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
)

// JoinFamilies lists the families by name.
func JoinFamilies(families []lp.Family, separator string) string {
	names := make([]string, len(families))
	for i, family := range families {
		names[i] = string(family)
	}
	return strings.Join(names, separator)
}

// Describe says in a few words which problems g draws.
func Describe(g lp.Generator) string {
	var parts []string
	if len(g.Families) > 0 {
		parts = append(parts, JoinFamilies(Distinct(g.Families), ", "))
	}
	dim := fmt.Sprint("n = ", g.MinDim)
	if g.MaxDim != g.MinDim {
		dim += fmt.Sprint(" to ", g.MaxDim)
	}
	parts = append(parts, dim)
	if g.Rows > 0 {
		parts = append(parts, english.Plural(g.Rows, "random row", ""))
	}
	return strings.Join(parts, ", ")
}

// Distinct keeps the first of each value.
func Distinct[T comparable](values []T) (kept []T) {
	seen := map[T]bool{}
	for _, v := range values {
		if !seen[v] {
			seen[v], kept = true, append(kept, v)
		}
	}
	return kept
}

// UsualDim is the dimension of the problems where nothing suggests another.
const UsualDim = 10

// Spheres returns the generator of sphere problems in one dimension.
func Spheres(dim int) lp.Generator {
	return lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}
}

// GivesScores reports whether the network only ranks rows, so that the faces rule makes its direction.
func (e *Evaluation) GivesScores() bool {
	if e.Request.Model == nil {
		return e.Field.HasNormals() && e.Field.Dim == 0
	}
	_, ranks := e.Request.Model.Ranker()
	return ranks
}
