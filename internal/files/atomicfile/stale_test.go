package atomicfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestStaleReadsAreRetriedAndEqualWritesSkipped(t *testing.T) {
	path := filepath.Join(t.TempDir(), "settings.json")
	check(t, ReplaceBytes(path, []byte("same")))
	before, err := os.Stat(path)
	check(t, err)
	reads := 0
	readFile = func(path string) ([]byte, error) {
		reads++
		if reads%3 != 0 {
			return nil, &fs.PathError{Op: "read", Path: path, Err: syscall.ESTALE}
		}
		return os.ReadFile(path)
	}
	defer func() { readFile = os.ReadFile }()
	if data, err := ReadFile(path); string(data) != "same" {
		t.Errorf("got %q, %v", data, err)
	}
	check(t, ReplaceBytes(path, []byte("same")))
	if after, _ := os.Stat(path); !os.SameFile(before, after) {
		t.Error("the same content was written again")
	}
	check(t, ReplaceBytes(path, []byte("else")))
	wantContent(t, path, "else")
}
