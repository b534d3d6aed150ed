// Package attention is the architecture attention, which reads a plain image of any dimension and
// any points. A fixed reader finds what rows it can in the pixels. The network attends to those and
// to the pixels that they leave unexplained, and corrects the fixed rule's answer.
//
// # A layer
//
// A token is a unit vector s in the frame, with a state h of the hidden width: the ray (p, bias)
// of a point, the ray (p, floor), or the normal or the edge of a row that planes has found or guessed. An
// image also has a few vectors v, which begin as mixtures of its anchors: the answers of planes and
// peak, the summit, the direction d₀ for the rows found, and e. With v̂ = v/‖v‖, a layer is
//
//	g = [mean of h, each v̂'s last coordinate, each ½·ln‖v‖, the image's features]
//	z = SiLU(dense([h, squash(4⟨s,v̂⟩) for each v]) + dense(g))
//	h = normalised(h + dense(z))
//	gate, step, lift = dense(g)
//	v = σ(gate)·v + a mixture of the vectors + (1 + step)·Σₛ (softmaxₛ(2·dense(z))/2 + dense(z)/12)·s + lift·e
//
// The answer is that of planes, plus a mixture of the vectors and the anchors whose weights a small
// network takes from the last g. Its last map starts at zero, so the untrained network is planes.
// Only inner products and e enter, so the answer turns with the image about the objective.
//
// # Training
//
// The loss is the distance from the exact direction. Where the dataset has the active rows, it also has
// a term for the order in which the answer ranks them. Only at a vertex can a poor answer end a walk,
// so training draws mostly vertices, and most often those near the optimum. An epoch therefore learns
// from about a ninth of the pairs. One image in eight is shown without the reader.
//
// From the rows of a facets dataset the trainer draws a new image each time: mostly a star of n³/8 to
// 2n³ points, and sometimes a cube or a cross. One such image in five has no floor.
//
// # Tensors
//
// Each weight is in × out. bench/peers/attention.py loads and runs them all in PyTorch.
package attention
