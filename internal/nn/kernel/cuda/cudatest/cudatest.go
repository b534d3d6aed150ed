// Package cudatest gives tests a stand-in for NVIDIA's driver and cuBLAS. It runs the real kernels'
// source on the host, and is stricter than the real thing.
package cudatest

import (
	"os"
	"testing"
)

// A StandIn controls the loaded stand-ins.
type StandIn struct {
	// Driver and BLAS are the libraries' files.
	Driver, BLAS string
	// Fail makes a call, named without its _v2, give a result once it has succeeded so many more
	// times. Given a kernel's name, it makes that kernel do nothing.
	Fail func(call string, result, after int32)
	// Count returns the number of calls so far, or the "bytes up" or "bytes down".
	Count func(call string) int64
	// Report returns the misuses and the leaks since it was last called, and lifts the failures.
	Report func() string
}

// Watch fails the test, at its end, for any misuse or leak.
func (s *StandIn) Watch(t *testing.T) {
	t.Cleanup(func() {
		if report := s.Report(); report != "" {
			t.Errorf("the stand-in driver reports:\n%s", report)
		}
	})
}

// Card returns the device for a test that can run on a real card: the one named in
// SURFMOVE_TEST_GPU, with a nil stand-in, or else a stand-in's.
func Card(t *testing.T) (device string, s *StandIn) {
	t.Helper()
	device = os.Getenv("SURFMOVE_TEST_GPU")
	if device != "" {
		return device, nil
	}
	return "cuda:1", Build(t)
}
