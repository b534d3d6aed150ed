// Package cnn is the architecture cnn: convolutions over a field's lattice, and then dense layers.
//
// A convolution has width 3 and is padded with zeros, and a floor is a second input channel. The first
// has stride 1 and every later one stride 2, which takes a side of s places to ⌈s/2⌉. The last one's
// output is flattened for the dense layers, place by place with the channel fastest.
//
// A kernel reads these places, its taps, in the lexicographic order of their offsets:
//
//   - On a cube with n ≤ 4, all 3^(n−1) neighbours.
//   - On a larger cube, the place itself and its 2(n−1) nearest neighbours, since the full kernel would
//     cost several times the rest of the network.
//   - On a cross, three places along a line. Its n−1 lines each pass through the centre, and share
//     their weights.
//
// The tensors conv1.weight, conv2.weight and so on are taps × channels in × channels out.
package cnn
