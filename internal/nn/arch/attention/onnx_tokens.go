package attention

import (
	"math"

	"github.com/surfmove/surfmove/internal/nn/onnx"
	"github.com/surfmove/surfmove/pkg/field"
)

// onnxBatch is a [batch] of one image. Its tokens have no column of ones.
type onnxBatch struct{ tokens, features, context, anchors onnx.Value }

// onnxImage has a row for each distinct point. An image without the floor is given a blank one.
type onnxImage struct {
	// points has n − 1 columns. values and open have one for the bias and one for the floor, and open
	// is 1 where a row shows.
	points, values, open   onnx.Value
	alpha, gamma, merit, z onnx.Value
	// These are single values: n, 1 if there is a floor, and the greatest merit.
	dim, hasFloor, best onnx.Value
}

// distinct returns the indices of [pointSet.distinct].
func (g exporter) distinct(points onnx.Value) onnx.Value {
	lengths := g.Op("Sqrt", g.squares(points, 1))
	units := g.Op("Div", points, g.Op("Max", lengths, onnx.Scalar(g.Graph, 1e-300)))
	keys := g.Cast(g.Op("Round", g.Op("Mul", units, onnx.Scalar[float64](g.Graph, directionGrid))), onnx.Int64)
	first := g.Ops("Unique", onnx.Int("axis", 0), 2, keys)[1]
	first = g.take(first, 0, g.ranked(g.Op("Neg", g.Cast(first, onnx.Float))))
	return g.Op("Compress", first, g.list(g.Op("Greater", g.take(lengths, 0, first), onnx.Scalar(g.Graph, 0.0))))
}

// read declares the inputs, and is [surveyOf].
func (g exporter) read() (m onnxImage) {
	image, points := g.Input("image", onnx.Float, "pixels"), g.Input("points", onnx.Double, "points", "n_minus_1")
	count, distinct := g.side(points, 0), g.distinct(points)
	m.dim, m.hasFloor = g.Op("Add", g.side(points, 1), g.Ints(1)), g.Cast(g.Op("Greater", g.side(image, 0), count), onnx.Float)
	m.points = g.Cast(g.take(points, 0, distinct), onnx.Float)
	given := g.Op("Reshape", image, g.join(0, count, g.Ints(-1)))
	m.values = g.take(g.columns(g.join(1, given, g.filled(-field.MaxBias, count, g.Ints(1))), 0, 2), 0, distinct)
	blank := g.Op("Equal", m.values, onnx.Constant(g.Graph, "blank", []float32{field.MaxBias, -field.MaxBias}, 2))
	m.open = g.Cast(g.Op("Not", blank), onnx.Float)

	angles := g.Op("Atan", g.Op("Div", m.values, g.Op("Sqrt", g.squares(m.points, 1))))
	m.alpha, m.gamma = g.columns(angles, 0, 1), g.columns(angles, 1, 2)
	m.merit = g.Op("Sub", m.alpha, g.scaled(2, g.Op("Relu", g.Op("Sub", m.gamma, m.alpha))))
	m.best = g.Op("ReduceMax", m.merit)
	off := g.Op("Sub", m.merit, g.meanRow(m.merit))
	m.z = g.Op("Div", g.Op("Sub", m.merit, m.best), g.plus(leastDeviation, g.Op("Sqrt", g.meanRow(g.Op("Mul", off, off)))))
	return m
}

// most evaluates one of the limits on tokens, which rise evenly with n and then level off.
func (g exporter) most(limit func(n int) int, dim onnx.Value) onnx.Value {
	rising := g.Op("Add", g.Ints(int64(limit(0))), g.Op("Mul", g.Ints(int64(limit(1)-limit(0))), dim))
	return g.Op("Min", rising, g.Ints(int64(limit(math.MaxInt16))))
}

// rays returns the rays of a channel at the given points.
func (g exporter) rays(m onnxImage, channel int64, points onnx.Value) onnx.Value {
	rays := g.take(g.join(1, m.points, g.columns(m.values, channel, channel+1)), 0, points)
	return g.Op("Div", rays, g.Op("Sqrt", g.squares(rays, 1)))
}

// rayTokens is [encoder.addRays] for one channel.
func (g exporter) rayTokens(m onnxImage, channel int64, count onnx.Value) (tokens, features onnx.Value) {
	open := g.columns(m.open, channel, channel+1)
	chosen := g.head(g.ranked(g.Op("Add", m.merit, g.scaled(unexplainedBonus, open))), count)
	at := func(column onnx.Value) onnx.Value { return g.take(column, 0, chosen) }
	tokens = g.rays(m, channel, chosen)
	alpha, gamma, z := at(m.alpha), at(m.gamma), at(m.z)
	columns := [tokenFeatures]onnx.Value{
		featureHeight: g.take(tokens, 1, g.Ints(-1)), featureAlpha: alpha, featureGamma: gamma,
		featureGap: g.Squash(g.scaled(4, g.Op("Sub", alpha, gamma))), featureMerit: g.Squash(z),
		featureNearBest:    g.Op("Exp", g.scaled(4, g.Op("Max", z, g.number(-4)))),
		featureUnexplained: at(open), featureOpposite: at(g.columns(m.open, 1-channel, 2-channel)),
	}
	columns[featureBias+channel] = g.number(1)
	return tokens, g.table(tokens, columns[:])
}

// encode is [encoder.add] without the reader. No row is found, so d₀ is e, and the answer to correct is that of peak.
func (g exporter) encode() (b onnxBatch) {
	m := g.read()
	open := g.list(g.sum(m.open, 0))
	openBiases, openFloors := g.take(open, 0, g.Ints(0)), g.take(open, 0, g.Ints(1))
	biases, biasFeatures := g.rayTokens(m, 0, g.most(mostBiases, m.dim))
	floors, floorFeatures := g.rayTokens(m, 1, g.most(mostFloors, m.dim))
	shown := g.Cast(openFloors, onnx.Int64)
	b.tokens, b.features = g.join(0, biases, g.head(floors, shown)), g.join(0, biasFeatures, g.head(floorFeatures, shown))

	e := g.join(0, g.filled(0, g.side(m.points, 1), g.Ints(1)), g.filled(1, g.Ints(1, 1)))
	peak := g.Op("Transpose", g.rays(m, 0, g.head(g.ranked(m.merit), g.Ints(1))))
	anchors := [anchorCount]onnx.Value{anchorPlanes: peak, anchorFound: e, anchorPeak: peak, anchorObjective: e}
	b.anchors = g.table(e, anchors[:])

	n := g.Cast(m.dim, onnx.Float)
	crowd := func(open onnx.Value) onnx.Value {
		return g.scaled(0.5, g.Op("Log", g.plus(1, g.Op("Min", g.Op("Div", open, n), n))))
	}
	density := g.Op("Div", g.Cast(g.side(m.points, 0), onnx.Float), g.Op("Pow", n, g.number(3)))
	context := [imageFeatures]onnx.Value{
		imageOpenBiases: crowd(openBiases),
		imageOpenFloors: crowd(openFloors),
		imageMissing:    g.Squash(g.scaled(0.5, n)),
		imageDensity:    g.clip(g.Op("Log", density), leastDensity, mostDensity),
		imageDim:        g.Op("Log", g.scaled(1.0/8, g.Op("Min", n, g.number(mostDim)))),
		imageHasFloor:   m.hasFloor,
		imageBestMerit:  m.best,
	}
	b.context = g.table(n, context[:])
	return b
}
