package vec

// Matrix multiplies by a row-major matrix, through a compressed copy where that is faster.
type Matrix struct {
	dense   []float64
	starts  []int // empty if the matrix is used as it is
	columns []int32
	values  []float64
}

// maxFill is the share of non-zeros up to which the compressed product beats the vectorised one.
const maxFill = 0.125

// Set makes m stand for a, whose rows have length n. Call it again after a changes.
func (m *Matrix) Set(a []float64, n int) {
	m.dense, m.starts, m.columns, m.values = a, m.starts[:0], m.columns[:0], m.values[:0]
	if n < minSkipLength {
		return
	}
	m.starts = append(m.starts, 0)
	for rest := a; len(rest) > 0; rest = rest[n:] {
		for j, v := range rest[:n] {
			if v != 0 {
				m.columns, m.values = append(m.columns, int32(j)), append(m.values, v)
			}
		}
		if float64(len(m.values)) > maxFill*float64(len(a)) {
			m.starts = m.starts[:0]
			return
		}
		m.starts = append(m.starts, len(m.values))
	}
}

// Dots sets dst[i] to the product of x with row i.
func (m *Matrix) Dots(dst, x []float64) {
	if len(m.starts) == 0 {
		Dots(dst, m.dense, x)
		return
	}
	for i := range dst {
		sum := 0.0
		for p := m.starts[i]; p < m.starts[i+1]; p++ {
			sum += float64(m.values[p] * x[m.columns[p]])
		}
		dst[i] = sum
	}
}

// Combine sets y to the sum of the rows, each times its coefficient.
func (m *Matrix) Combine(y, coef []float64) {
	clear(y)
	if len(m.starts) == 0 {
		Combine(y, coef, m.dense)
		return
	}
	for i, c := range coef {
		for p := m.starts[i]; p < m.starts[i+1]; p++ {
			y[m.columns[p]] += float64(c * m.values[p])
		}
	}
}
