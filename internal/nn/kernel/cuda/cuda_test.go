package cuda

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda/cudatest"
)

func mustOpen(t *testing.T, name string) *Device {
	t.Helper()
	d, err := Open(name)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := d.Close(); err != nil {
			t.Error(err)
		}
	})
	return d
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want one with %q", err, want)
	}
}

func TestCUDAKernels(t *testing.T) {
	name, _ := cudatest.Card(t)
	t.Run("the self-check launches every entry of the PTX", func(t *testing.T) {
		d := mustOpen(t, name)
		if want := strings.Count(ptx, ".entry "); len(d.entries) != want {
			t.Errorf("%d entries were read, of %d", len(d.entries), want)
		}
		for name, e := range d.entries {
			if e.launches == 0 {
				t.Errorf("%s was not launched", name)
			}
		}
	})
	t.Run("arguments that differ from the PTX are refused", func(t *testing.T) {
		d := mustOpen(t, name)
		x := Pointer(d.Alloc(1))
		d.each("add_values", 1, x, x, x, Float(1))
		wantError(t, d.Err(), "no kernel add_values that takes")
	})
	t.Run("more elements than threads, from a new thread each time", func(t *testing.T) {
		const n = blockThreads*maxBlocks + 77
		d := mustOpen(t, name)
		x, sum, got := d.Alloc(n), d.Alloc(1), make([]float32, 1)
		for _, call := range []func(){
			func() { d.Upload(x, slices.Repeat([]float32{1}, n)) }, func() { d.Add(x, x, x) },
			func() { d.SumSquares(sum, x) }, func() { d.Download(got, sum) },
		} {
			done := make(chan struct{})
			go func() {
				runtime.LockOSThread() // and so the thread ends with the goroutine
				call()
				close(done)
			}()
			<-done
		}
		if got[0] != 4*n || d.Err() != nil {
			t.Errorf("the sum is %v, want %d; the error is %v", got[0], 4*n, d.Err())
		}
	})
}

// With no device library to link, a call would fail only when a real driver loads the module.
func TestThePTXCallsNothing(t *testing.T) {
	if strings.Contains(ptx, ".extern") || strings.Contains(ptx, "call.") {
		t.Error("the PTX calls a function")
	}
}

func TestFailures(t *testing.T) {
	s := cudatest.Build(t)
	refuses := func(name, device, want string, prepare func(t *testing.T)) {
		t.Run(name, func(t *testing.T) {
			s.Watch(t)
			prepare(t)
			_, err := Open(device)
			wantError(t, err, want)
		})
	}
	absent := filepath.Join(t.TempDir(), "absent.so")
	refuses("no driver", "cuda", "no NVIDIA driver", func(t *testing.T) { t.Setenv(DriverVariable, absent) })
	refuses("an old driver", "cuda", "lacks cuMemAlloc_v2", func(t *testing.T) { t.Setenv(DriverVariable, "libc.so.6") })
	refuses("no cuBLAS", "cuda", "install the CUDA toolkit", func(t *testing.T) { t.Setenv(BLASVariable, absent) })
	refuses("no such card", "cuda:2", "the last is cuda:1", func(*testing.T) {})
	refuses("a bad name", "cuda:-1", "cuda:N with N from 0", func(*testing.T) {})
	for _, f := range []struct {
		call          string
		result, after int32
		want          string
	}{
		{"cuInit", 100, 0, "CUDA_ERROR_NO_DEVICE: the driver sees no card"},
		{"cuDeviceGetName", 999, 1, "listing the cards: CUDA error 999"},
		{"cuDevicePrimaryCtxRetain", 46, 0, "pick another"},
		{"cuModuleLoadData", 222, 0, "too old for the kernels"},
		{"cuModuleGetFunction", 500, 3, "finding the kernel"},
		{"cublasCreate", 3, 0, "no memory left"},
		{"cuMemAlloc", 2, 9, "smaller batch"},
		{"cuMemcpyHtoD", 1, 2, "copying to the card"},
		{"cuLaunchKernel", 701, 5, "launching"},
		{"cublasSgemm", 13, 2, "CUBLAS_STATUS_EXECUTION_FAILED"},
		{"cuMemcpyDtoH", 700, 4, "CUDA_ERROR_ILLEGAL_ADDRESS"},
	} {
		refuses(f.call, "cuda", f.want, func(*testing.T) { s.Fail(f.call, f.result, f.after) })
	}
	for _, name := range slices.Sorted(maps.Keys(entriesOf(ptx))) {
		refuses("a dead "+name, "cuda", "the self-check failed", func(*testing.T) { s.Fail(name, 1, 0) })
	}

	t.Run("cuBLAS is found in the toolkit", func(t *testing.T) {
		toolkit := t.TempDir()
		if err := os.Symlink(filepath.Dir(s.BLAS), filepath.Join(toolkit, "lib64")); err != nil {
			t.Fatal(err)
		}
		t.Setenv(BLASVariable, "")
		t.Setenv("CUDA_HOME", toolkit)
		if got, want := blasFiles(12), []string{"libcublas.so.12", filepath.Join(toolkit, "lib64", "libcublas.so.12"), "libcublas.so.11"}; !slices.Equal(got, want) {
			t.Errorf("the files to try are %v, want %v", got, want)
		}
	})
	t.Run("the stand-in is strict", func(t *testing.T) {
		for want, misuse := range map[string]func(d *Device, x kernel.Buffer){
			"cuMemcpyHtoD is out of bounds": func(d *Device, x kernel.Buffer) { d.Upload(x, make([]float32, 9)) },
			"matrix is out of bounds":       func(d *Device, x kernel.Buffer) { d.Gemm(kernel.Product{M: 3, N: 3, K: 1, A: x, B: x, C: x}) },
			"squash wrote out of bounds":    func(d *Device, x kernel.Buffer) { d.Squash(x, x, d.Alloc(9)) },
			"leaked: 1 allocations":         func(d *Device, _ kernel.Buffer) { d.buffers = d.buffers[:1] },
			"no context on its thread": func(d *Device, _ kernel.Buffer) {
				d.do(func() error { return d.driver.check("", cmp.Or(d.driver.setCurrent(0), d.driver.synchronise())) })
			},
		} {
			d := mustOpen(t, "cuda")
			misuse(d, kernel.Remote(d.Alloc(8).Addr(), 9))
			_ = d.Close()
			if report := s.Report(); !strings.Contains(report, want) {
				t.Errorf("the report is %q, want %q", report, want)
			}
		}
	})
}
