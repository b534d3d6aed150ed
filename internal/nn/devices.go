package nn

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

// openDevices returns a device for each replica: one for each thread on the
// CPU, and a single one otherwise.
func openDevices(name string, threads int) ([]kernel.Device, error) {
	if name == "" || name == "cpu" {
		level, err := kernel.Best()
		devices := make([]kernel.Device, threads)
		for i := range devices {
			devices[i] = kernel.NewCPU(level)
		}
		return devices, err
	}
	if kind, _, _ := strings.Cut(name, ":"); kind != "cuda" {
		return nil, fmt.Errorf("unknown device %q; the choices are cpu, cuda and cuda:N", name)
	}
	dev, err := cuda.Open(name, Kernels()...)
	if err != nil {
		return nil, err
	}
	return []kernel.Device{dev}, nil
}

// InferenceCPU returns a CPU for one goroutine's inference, which has no way
// to report a misspelt level and then uses the fastest.
func InferenceCPU() *kernel.CPU {
	level, _ := kernel.Best()
	return kernel.NewCPU(level)
}

// maxActivationBytes bounds the memory of one batch's forward pass. The
// backward pass needs at most as much again.
const maxActivationBytes = 4 << 30

// A dryRun is a device that only adds up what is asked of it.
type dryRun struct {
	kernel.CPU
	bytes uint64
}

func (r *dryRun) Alloc(n int) kernel.Buffer {
	r.bytes += uint64(n) * kernel.FloatBytes
	return kernel.Remote(0, n)
}

func (*dryRun) Upload(kernel.Buffer, []float32) {}

// checkMemory refuses a batch that is too large, before anything is allocated for it.
func checkMemory(arch Architecture, l *Layout, limits Limits) error {
	r, w := &dryRun{}, Weights{l, kernel.Remote(0, l.size)}
	g := NewGraph(r, w, w)
	arch.Build(g, limits)
	if g.indexed > maxIndexed {
		return fmt.Errorf("a batch of %d in dimension %d could hold %s values in one table, and the limit is %s; use a smaller batch, of at most %d",
			limits.Examples, limits.Dim, humanize.Comma(int64(g.indexed)), humanize.Comma(maxIndexed), max(1, maxIndexed/CeilDiv(g.indexed, limits.Examples)))
	}
	if r.bytes > maxActivationBytes {
		return fmt.Errorf("a batch of %d would take %s in this network, and the limit is %s; use a smaller batch",
			limits.Examples, humanize.IBytes(r.bytes), humanize.IBytes(maxActivationBytes))
	}
	return nil
}
