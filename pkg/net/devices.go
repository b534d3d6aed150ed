package net

import (
	"fmt"
	"strings"

	"github.com/surfmove/surfmove/internal/kernel"
)

// accelerators holds, by kind, the functions that open a device such as
// "cuda" or "cuda:1", given that whole name.
var accelerators = map[string]func(name string) (kernel.Device, error){}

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
	kind, _, _ := strings.Cut(name, ":")
	open := accelerators[kind]
	if open == nil {
		return nil, fmt.Errorf("unknown device %q; the choices are cpu, cuda and cuda:N", name)
	}
	dev, err := open(name)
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
