package kernel

import "math"

// The labels of RankingLoss begin with a header for each answer. At its offset follow the unit
// target, then the holding rows and then the leaving rows, each of dim values.
const (
	LabelFirst = iota // where the answer starts in y
	LabelDim
	LabelHolding
	LabelLeaving
	LabelOffset
	LabelWeight
	LabelHeader
)

// RankingFloor keeps RankingLoss smooth near a perfect answer, where the ranking should decide.
const RankingFloor = 1e-3

// RankingLoss implements Device.
func (c *CPU) RankingLoss(totals, grad, y, labels Buffer, scale float32) {
	for i := range totals.n / 2 {
		header := labels.host[i*LabelHeader:][:LabelHeader]
		first, dim, holding := int(header[LabelFirst]), int(header[LabelDim]), int(header[LabelHolding])
		label := labels.host[int(header[LabelOffset]):][:dim*(1+holding+int(header[LabelLeaving]))]
		weight := float64(header[LabelWeight])
		loss, cosine := c.rank(grad.host[first:first+dim], y.host[first:first+dim], label, holding, weight*float64(scale))
		totals.host[2*i], totals.host[2*i+1] = float32(weight*loss), float32(cosine)
	}
}

// rank is RankingLoss for one answer.
func (c *CPU) rank(grad, y, label []float32, holding int, factor float64) (loss, cosine float64) {
	target, rows := label[:len(y)], label[len(y):]
	inverse := 1 / math.Sqrt(dot(y, y)+NormFloor)
	cosine = inverse * dot(y, target)

	var sums [2]float64 // of the holding rows' odds, and of the leaving rows'
	side := func(row int) int { return min(1, max(0, row-holding+1)) }
	c.odds = c.odds[:0]
	for row := range len(rows) / len(y) {
		c.odds = append(c.odds, math.Exp(inverse*dot(y, rows[row*len(y):])))
		sums[side(row)] += c.odds[row]
	}
	square := RankingFloor
	for j, t := range target {
		miss := inverse*float64(y[j]) - float64(t)
		square += miss * miss
	}
	distance, along := math.Sqrt(square), 0.0
	for j, t := range target {
		u := inverse * float64(y[j])
		du := (u - float64(t)) / distance
		for row, odds := range c.odds {
			du += odds * sums[1-side(row)] / (1 + sums[0]*sums[1]) * float64(rows[row*len(y)+j])
		}
		grad[j], along = float32(du), along+du*u
	}
	for j, du := range grad {
		grad[j] = float32(factor * inverse * (float64(du) - along*inverse*float64(y[j])))
	}
	return distance + math.Log1p(sums[0]*sums[1]), cosine
}

// dot covers x, and y must be at least as long.
func dot(x, y []float32) (sum float64) {
	for j, v := range x {
		sum += float64(v) * float64(y[j])
	}
	return sum
}
