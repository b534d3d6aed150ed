// Package cuda is the [kernel.Device] of an NVIDIA card. It loads the driver and cuBLAS when it is
// first asked for a card, so building it takes no toolkit. Products go to cuBLAS, and all else to
// the kernels in the folder kernels, whose PTX is embedded. An architecture brings its own kernels
// as a [Module].
package cuda

//go:generate sh ptx.sh kernels/kernels.cu
