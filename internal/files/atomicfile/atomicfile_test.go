package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFailedWriteLeavesOnlyTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "kept")
	if err := writeBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return broken
	})
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if !errors.Is(err, broken) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("error %v, %d bytes, %d files", err, len(content), len(entries))
	}
	if CheckTarget(path, false) == nil || CheckTarget(path, true) != nil || CheckTarget(dir, true) == nil ||
		CheckTarget(filepath.Join(dir, "no", "folder"), true) == nil {
		t.Error("CheckTarget must allow only a new file in a folder, or a forced replacement")
	}
}

func writeBytes(path string, data []byte) error { return Write(path, filler(data)) }
