#!/bin/sh
# Compiles a file of kernels to kernels.ptx in the current folder. It needs no CUDA toolkit.
exec clang-14 -x cuda -std=c++17 --cuda-device-only --cuda-gpu-arch=sm_52 --cuda-path=/nonexistent -nocudainc -nocudalib \
	-O3 -Wall -Wextra -Werror -S -o kernels.ptx "$1"
