// Package graph is the architecture graph: a feed-forward network that passes messages between the
// unit normals A that an image shows, and ranks them.
//
// It sees only the cosines G = AAᵀ and Ae, so one model works in any dimension and at any density, and
// shuffling the rows or rotating the problem changes its scores by rounding alone. Its time grows with
// the square of the number of rows.
//
// # A layer
//
// The network approaches the multipliers λ of the exact direction, a little with each layer. Each row
// has a state h of width H and a multiplier λ, both zero at first. Each layer has its own weights:
//
//	d = e − Aᵀλ,   ν = √(‖d‖² + 1e-5)
//	x = [h, (G − I)h, the mean of h over the rows, asinh(3·Ad/ν), asinh λ, tanh(λ/ν), ln(ν)/3]
//	h = h + update(SiLU(hidden(x)))
//	h = h/√(1 + mean(h²)/4)
//	step, score = output(h)
//	λ = max(0, λ + ν·step)
//
// The gradient Ad and the projection onto λ ≥ 0 are fixed, as in a gradient method. (G − I)h is the
// message that a row gets from the others. It travels one hop a layer, which is why depth matters more
// than width. The first layer sets λ = softplus(step − 1), so that every row starts with a gradient.
// λ is float64, and the rest float32.
//
// # Training
//
// The loss of a point is
//
//	ln(1 + Σ exp(8·(scoreⱼ − scoreᵢ))) + ln(ν/ν*)
//
// where i runs over the rows that bind the exact direction d*, j over those that it leaves, and ν* is
// ν at d*. The first term is averaged over the last two layers, and the second over the last two
// thirds of them. Walks mostly stop short near the optimum, so a point has the weight
// 0.3/√(‖d*‖ + 0.01). Training draws the points in that proportion, and an epoch takes about a third.
//
// A mosaic may hide rows, and the network can rank only those that it sees. So on a mosaic d* is
// computed again, exactly, for the rows that show, and the dataset's own labels are not used.
//
// # Tensors
//
// layer1.hidden.weight is (3H + 4) × 2H, in the order of x. layer1.update.weight is 2H × H, and
// layer1.output.weight is H × 2. Each has its bias, and so on for the other layers.
// bench/peers/graph.py runs them in PyTorch.
package graph
