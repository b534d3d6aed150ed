package attention

import (
	"math"

	"github.com/surfmove/surfmove/internal/control/planes"
	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// ridge keeps the edges finite where rows are dependent.
const ridge = 1e-5

// addRows appends the normal of each row found or guessed. Unless the image is all explained by far
// fewer rows than a vertex has, each also gets its edge: the direction in the rows' span that leaves
// this row and keeps the others. Which row to leave is the choice that ends a walk or lets it go on,
// and attention would need many layers to solve for the edges.
func (e *encoder) addRows(r *planes.Reading, n int, open bool) {
	found := min(len(r.Multipliers), mostNormals(n))
	e.rows = append(append(e.rows[:0], r.Normals[:found*n]...), r.Guesses...)
	e.solveDuals(n)
	for i := range len(e.rows) / n {
		edge := e.duals[i*n:][:n]
		share := float32(math.Asinh(edge[n-1]))
		apart := float32(-math.Log(max(vec.Normalize(edge), ridge)) / 2)
		vec.Scale(edge, -1)
		for kind, unit := range [][]float64{e.rows[i*n:][:n], edge} {
			if kind > 0 && !open && found < n-2 {
				break
			}
			x := e.addToken(unit)
			x[featureNormal+kind], x[featureGuess], x[featureShare], x[featureApart] = 1, indicator(i >= found), share, apart
			if i < found {
				x[featureMultiplier], x[featureBinds] = float32(math.Asinh(r.Multipliers[i])), indicator(r.Multipliers[i] > 0)
			}
		}
	}
}

// solveDuals sets duals to (AAᵀ + ridge·I)⁻¹A for the rows A, by elimination: the matrix is positive definite.
func (e *encoder) solveDuals(n int) {
	k := len(e.rows) / n
	e.duals, e.gram = append(e.duals[:0], e.rows...), vec.Resize(e.gram, k*k)
	dual := func(i int) []float64 { return e.duals[i*n:][:n] }
	for i := range k {
		vec.Dots(e.gram[i*k+i:(i+1)*k], e.rows[i*n:], dual(i))
		e.gram[i*k+i] += ridge
	}
	for i := range k {
		row := e.gram[i*k:][:k]
		for j := i + 1; j < k; j++ {
			factor := -row[j] / row[i]
			vec.AddScaled(e.gram[j*k+j:(j+1)*k], factor, row[j:])
			vec.AddScaled(dual(j), factor, dual(i))
		}
	}
	for i := k - 1; i >= 0; i-- {
		for j := i + 1; j < k; j++ {
			vec.AddScaled(dual(i), -e.gram[i*k+j], dual(j))
		}
		vec.Scale(dual(i), 1/e.gram[i*k+i])
	}
}
