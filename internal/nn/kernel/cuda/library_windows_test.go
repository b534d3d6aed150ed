//go:build amd64 && !nocuda

package cuda

import (
	"os"
	"testing"
)

func TestLibraryFindsItsNeighbour(t *testing.T) {
	file := os.Getenv("SURFMOVE_TEST_DLL")
	if file == "" {
		t.Skip("skipped: this test needs the libraries that internal/dev/project/systems builds")
	}
	handle, err := loadLibrary(file)
	if err != nil {
		t.Fatal(err)
	}
	var outer func() int32
	l := &library{file: file, handle: handle}
	bind(l, &outer, "outer")
	if l.missing != nil || outer() != 42 {
		t.Errorf("the library does not answer: %v", l.missing)
	}
}
