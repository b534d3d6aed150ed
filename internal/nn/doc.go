// Package nn trains, stores and runs networks, whatever their architecture.
//
// An architecture is a package under internal/nn/arch that calls [Register]. It states its tensors,
// adds its ops to a [Graph], and gives a policy for inference.
//
// [Train] reads datasets as one corpus. A loader turns that into shuffled batches within a bounded
// buffer, and an [Engine] takes a step of AdamW on each. The result is a [Model], whose file is a
// safetensors container, as a checkpoint is.
//
// # What Gorgonia does
//
// Gorgonia holds the graph of ops. Its Backpropagate walks that graph backwards and asks each op for
// its derivative, and its tape machine puts the forward and the backward ops in order, once. It
// computes no value and derives no formula: each op is ours, with a backward function that we
// wrote and that tests compare with finite differences.
package nn
