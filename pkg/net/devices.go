package net

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/kernel/cuda"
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
	dev, err := cuda.Open(name)
	if err != nil {
		return nil, err
	}
	return []kernel.Device{dev}, nil
}

// inferenceCPU returns a CPU for one goroutine's inference, which has no way
// to report a misspelt level and then uses the fastest.
func inferenceCPU() *kernel.CPU {
	level, _ := kernel.Best()
	return kernel.NewCPU(level)
}

// maxActivationBytes bounds the memory of one batch's forward pass. The
// backward pass needs at most as much again.
const maxActivationBytes = 4 << 30

// A ruler is a device that only adds up what is asked of it.
type ruler struct {
	kernel.CPU
	bytes uint64
}

func (r *ruler) Alloc(n int) kernel.Buffer {
	r.bytes += uint64(n) * kernel.FloatBytes
	return kernel.Remote(0, n)
}

func (*ruler) Upload(kernel.Buffer, []float32) {}

// checkMemory refuses a batch that is too large, before anything is allocated for it.
func checkMemory(arch architecture, l *layout, limits batchLimits) error {
	r, w := &ruler{}, weights{l, kernel.Remote(0, l.size)}
	arch.build(newGraph(r, w, w), limits)
	if r.bytes > maxActivationBytes {
		return fmt.Errorf("a batch of %d would take %s in this network, and the limit is %s; use a smaller batch",
			limits.examples, humanize.IBytes(r.bytes), humanize.IBytes(maxActivationBytes))
	}
	return nil
}
