// Package cuda is the [kernel.Device] of an NVIDIA card. It loads the driver and cuBLAS when it is
// first asked for a card, so building it takes no toolkit. Products go to cuBLAS, and all else to
// the kernels in the folder kernels, whose PTX is embedded.
package cuda

//go:generate clang-14 -x cuda -std=c++17 --cuda-device-only --cuda-gpu-arch=sm_52 --cuda-path=/nonexistent -nocudainc -nocudalib -O3 -Wall -Wextra -Werror -S -o kernels.ptx kernels/all.cu
