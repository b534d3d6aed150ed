// Package cuda is the [kernel.Device] of an NVIDIA card. It loads the driver and cuBLAS when it is
// first asked for a card, so building it takes no toolkit. Products go to cuBLAS, and all else to
// the kernels in the folder kernels, whose PTX is embedded. An architecture brings its own kernels
// as a [Module].
//
// Products are in full float32. Weights, activations, gradients and Adam's moments stay on the card.
// A step uploads its batch and reads back two numbers, the summed loss and cosine. The CPU prepares
// the batch: it augments images, and computes the Gram matrices of facet and graph.
//
// # Tests
//
// The tests run the self-check and 50 steps of each architecture, whose losses must match the CPU's
// within 1e-4. Longer runs drift apart by rounding. Unless SURFMOVE_TEST_GPU names a device, they build
// a stand-in driver and cuBLAS with g++ (package cudatest), and load them through the real loading code.
// The stand-ins run the kernels' own source on the host. They fail a test for an access out of bounds,
// a call without a context on its thread, a launch beyond the limits or with other arguments than its
// entry in the PTX, and a leak. They also count the transfers and inject failures.
//
// CI regenerates the PTX with clang 14 and fails on a difference. With the toolkits that .ci/toolkits
// installs, ptxas assembles every module for sm_52, sm_75, sm_80 and the newest target, and must spill
// no register. Our calls and the stand-ins are compiled against NVIDIA's headers.
//
// None of this shows that a real driver runs the kernels, or finds every race between threads. The
// self-check is there for those.
package cuda

//go:generate sh ptx.sh kernels/kernels.cu
