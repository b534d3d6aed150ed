//go:build !linux

package cudatest

import "testing"

// Build skips the test.
func Build(t *testing.T) *StandIn {
	t.Skip("skipped: the stand-ins for CUDA are built on Linux only")
	return nil
}
