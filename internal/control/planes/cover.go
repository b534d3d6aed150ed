package planes

import (
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// cover records which pixels each row found passes through. Where rows share some of their slopes,
// as sparse ones do, they tie on whole lines of a lattice, and a plane pieced together from several
// can pass the judge. It then has no pixel to itself once those rows are found.
type cover struct {
	pixels []int // row by row
	ends   []int
	counts []int // of the rows through each pixel
}

func (c *cover) reset(pixels int) {
	c.pixels, c.ends, c.counts = c.pixels[:0], c.ends[:0], vec.Zeros(c.counts, pixels)
}

// add records the row for which all has just been measured.
func (c *cover) add(all *sample, near float64) {
	for _, j := range all.within(near) {
		if all.matches(j) {
			c.pixels = append(c.pixels, j)
			c.counts[j]++
		}
	}
	c.ends = append(c.ends, len(c.pixels))
}

// prune removes each row that has no pixel to itself. The rows are the last of normals.
func (c *cover) prune(normals []float64, n int) []float64 {
	at, start := len(normals)-n*len(c.ends), 0
	for _, end := range c.ends {
		pixels := c.pixels[start:end]
		start = end
		if slices.ContainsFunc(pixels, func(j int) bool { return c.counts[j] == 1 }) {
			at += n
			continue
		}
		for _, j := range pixels {
			c.counts[j]--
		}
		normals = slices.Delete(normals, at, at+n)
	}
	return normals
}
