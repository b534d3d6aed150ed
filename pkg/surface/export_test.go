package surface

// FirstFace returns the direction that the Faces decoding makes of the scores.
func FirstFace(at *Point, scores []float64) []float64 {
	d := make([]float64, len(at.U))
	new(faces).project(d, at, scores)
	return d
}
