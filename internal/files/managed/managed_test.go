package managed

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestNothingIsWrittenThroughALink(t *testing.T) {
	original, copied := t.TempDir(), filepath.Join(t.TempDir(), "copy")
	names := []string{"checkpoint", "page", "stale"}
	for _, name := range names {
		if err := os.WriteFile(filepath.Join(original, name), []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink(original, copied); err != nil {
		testenv.Missing(t, "the right to make links")
	}
	checkpoint := filepath.Join(copied, "checkpoint")
	if err := errors.Join(OwnFolder(copied), OwnFile(checkpoint)); err != nil {
		t.Fatal(err)
	}
	if text, _ := os.ReadFile(checkpoint); string(text) != "old" {
		t.Errorf("the copy holds %q", text)
	}
	empty := map[string]func(io.Writer) error{"page": func(io.Writer) error { return nil }}
	if err := errors.Join(os.WriteFile(checkpoint, nil, 0o666), Publish(copied, empty, names[1:])); err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		kept, _ := os.ReadFile(filepath.Join(original, name))
		changed, _ := os.ReadFile(filepath.Join(copied, name))
		if string(kept) != "old" || len(changed) > 0 {
			t.Errorf("%s holds %q in the original, and %q in the copy", name, kept, changed)
		}
	}
}
