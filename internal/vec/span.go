package vec

import "math"

// Span is an orthonormal basis of a growing list of unit rows. Unlike a Basis it cannot drop a row,
// but it takes a coordinate axis, such as a variable's bound, at the cost of the other rows alone.
type Span struct {
	n int
	// axes lists the coordinates taken. Each vector of q is zero there.
	axes      []int
	q, coords []float64
}

// Reset empties the span for rows of length n.
func (s *Span) Reset(n int) { s.n, s.axes, s.q = n, s.axes[:0], s.q[:0] }

// Remove takes from v its part in the span, and returns the length that is left.
func (s *Span) Remove(v []float64) float64 {
	for _, j := range s.axes {
		v[j] = 0
	}
	s.coords = Resize(s.coords, len(s.q)/s.n)
	before := Norm(v)
	for pass := 0; ; pass++ {
		Dots(s.coords, s.q, v)
		Scale(s.coords, -1)
		Combine(v, s.coords, s.q)
		if after := Norm(v); pass == 1 || after*after >= keptShare*before*before {
			return after
		}
	}
}

// AddRow adds a row, unless it depends on the others, and takes the new direction out of d.
func (s *Span) AddRow(row, d []float64) {
	// The copy lies just past the end of q, where it stays if it is taken.
	s.q = append(s.q, row...)[:len(s.q)]
	s.take(d)
}

// take extends q by what the span leaves of the vector just past its end.
func (s *Span) take(d []float64) {
	v := s.q[len(s.q):][:s.n]
	if length := s.Remove(v); length > dependentLength {
		Scale(v, 1/length)
		AddScaled(d, -Dot(v, d), v)
		s.q = s.q[:len(s.q)+s.n]
	}
}

// AddAxis is AddRow for coordinate axis j.
func (s *Span) AddAxis(j int, d []float64) {
	s.axes, d[j] = append(s.axes, j), 0
	if len(s.q) == 0 {
		return
	}
	// Rotations gather all of coordinate j into the last vector, which is then taken anew without it.
	others := len(s.q) - s.n
	last := s.q[others:]
	for at := 0; at < others; at += s.n {
		if q := s.q[at:][:s.n]; q[j] != 0 {
			h := math.Hypot(last[j], q[j])
			rotate(last, q, last[j]/h, q[j]/h)
			q[j] = 0
		}
	}
	s.q = s.q[:others]
	s.take(d)
}

// Axis returns the one coordinate in which x is not zero, or −1 if there is not exactly one.
func Axis(x []float64) int {
	axis := -1
	for j, v := range x {
		if v != 0 {
			if axis >= 0 {
				return -1
			}
			axis = j
		}
	}
	return axis
}
