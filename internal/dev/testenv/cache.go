package testenv

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

// Each package's tests are a process of their own, so they share what is slow to build through files.
// A cache that cannot be read or written only costs time.
func cachePath(name string) (string, error) {
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "surfmove-ci", "built", name), err
}

// Restore copies to path the file that [Keep] has kept under a name, and reports whether there was one.
func Restore(t testing.TB, name, path string) bool {
	t.Helper()
	kept, err := cachePath(name)
	if err != nil {
		return false
	}
	content, err := os.ReadFile(kept)
	if err != nil {
		return false
	}
	if err := os.WriteFile(path, content, 0o777); err != nil {
		t.Fatal(err)
	}
	return true
}

// Keep saves a copy of the file at path for later tests.
func Keep(t testing.TB, name, path string) {
	t.Helper()
	if err := keep(name, path); err != nil {
		t.Logf("%s will be built again: %v", name, err)
	}
}

func keep(name, path string) error {
	kept, err := cachePath(name)
	if err != nil {
		return err
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(kept), 0o777); err != nil {
		return err
	}
	return atomicfile.ReplaceBytes(kept, content)
}
