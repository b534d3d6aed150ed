package cuda

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/remedy"
)

// A status is a cublasStatus_t.
type status int32

var statusText = map[status]string{
	1:  "CUBLAS_STATUS_NOT_INITIALIZED: the card's memory may be full, or cuBLAS may not suit the driver or the card",
	3:  "CUBLAS_STATUS_ALLOC_FAILED: " + memoryAdvice,
	7:  "CUBLAS_STATUS_INVALID_VALUE",
	8:  "CUBLAS_STATUS_ARCH_MISMATCH: the card is too old for this cuBLAS; name an older one in " + BLASVariable,
	11: "CUBLAS_STATUS_MAPPING_ERROR",
	13: "CUBLAS_STATUS_EXECUTION_FAILED: run `surfmove devices` to check the card",
	14: "CUBLAS_STATUS_INTERNAL_ERROR",
	15: "CUBLAS_STATUS_NOT_SUPPORTED",
}

func (s status) check(doing string) error {
	if s == 0 {
		return nil
	}
	return fmt.Errorf("%s: %s", doing, cmp.Or(statusText[s], fmt.Sprint("cuBLAS status ", int32(s))))
}

// blas holds a cuBLAS handle and the calls of cublas_api.h that we use. A new handle reads alpha and
// beta from the host, works in full float32, and shares the default stream with our kernels.
type blas struct {
	handle  uintptr
	create  func(handle *uintptr) status
	destroy func(handle uintptr) status
	sgemm   func(handle uintptr, transA, transB, m, n, k int32, alpha *float32, a uint64, lda int32, b uint64, ldb int32, beta *float32, c uint64, ldc int32) status
}

// openBLAS starts the first cuBLAS that works in the current context.
func openBLAS(driverMajor int) (*blas, error) {
	var absent, refused error
	for _, file := range blasFiles(driverMajor) {
		handle, err := loadLibrary(file)
		if err != nil {
			absent = errors.Join(absent, err)
			continue
		}
		b, l := &blas{}, &library{file: file, handle: handle}
		bind(l, &b.create, "cublasCreate_v2")
		bind(l, &b.destroy, "cublasDestroy_v2")
		bind(l, &b.sgemm, "cublasSgemm_v2")
		err = l.missing
		if err == nil {
			err = b.create(&b.handle).check("starting " + file)
		}
		if err == nil {
			return b, nil
		}
		refused = errors.Join(refused, err)
	}
	if refused != nil {
		return nil, refused
	}
	return nil, errors.Join(fmt.Errorf("no cuBLAS from 11 to %d was found: install the CUDA toolkit or load its module, name the file in %s, or "+remedy.UseCPU,
		min(13, driverMajor), BLASVariable), absent)
}

// operation returns CUBLAS_OP_T or CUBLAS_OP_N.
func operation(transposed bool) int32 {
	if transposed {
		return 1
	}
	return 0
}

// Gemm implements kernel.Device. cuBLAS is column-major, and so sees each of our matrices as its
// transpose: it is asked for Cᵀ = Bᵀ·Aᵀ.
func (d *Device) Gemm(p kernel.Product) {
	if p.M == 0 || p.N == 0 {
		return
	}
	lda, ldb, ldc := p.Strides()
	c := stored(p.C, p.M, p.N, ldc, false)
	alpha, beta := float32(1), float32(1)
	switch {
	case p.Add:
	case p.Bias.Len() > 0:
		d.each("fill_rows", p.M*p.N, Pointer(c), Pointer(p.Bias.Head(p.N)), Int(p.M*p.N), Int(p.N), Int(ldc))
	case p.K == 0:
		d.each("fill_rows", p.M*p.N, Pointer(c), Pointer(kernel.Buffer{}), Int(p.M*p.N), Int(p.N), Int(ldc))
	default:
		beta = 0
	}
	if p.K == 0 {
		return
	}
	a, b := stored(p.A, p.M, p.K, lda, p.TransA), stored(p.B, p.K, p.N, ldb, p.TransB)
	d.do(func() error {
		return d.blas.sgemm(d.blas.handle, operation(p.TransB), operation(p.TransA), int32(p.N), int32(p.M), int32(p.K),
			&alpha, b.Addr(), int32(ldb), a.Addr(), int32(lda), &beta, c.Addr(), int32(ldc)).check("multiplying matrices")
	})
}

// stored returns the part of b that a matrix covers.
func stored(b kernel.Buffer, rows, columns, stride int, transposed bool) kernel.Buffer {
	if transposed {
		rows, columns = columns, rows
	}
	return b.Head((rows-1)*stride + columns)
}
