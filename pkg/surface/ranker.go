package surface

// Ranker scores rows from their normals alone. It must be safe for concurrent use.
type Ranker interface {
	// Rank sets a score for each of k ≥ 1 rows, the highest for the row to take first. normals holds
	// their k × n unit normals in the frame, whose last axis is e. Rank must neither change nor keep them.
	Rank(scores, normals []float64) error
}

// RankerFunc makes a Ranker of a function.
type RankerFunc func(scores, normals []float64) error

// Rank calls f.
func (f RankerFunc) Rank(scores, normals []float64) error { return f(scores, normals) }
