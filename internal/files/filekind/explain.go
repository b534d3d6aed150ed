package filekind

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Error is the real cause for which a file could not be read. It does not wrap the reader's own
// error: a dangling link is no missing file, and a pointer is no damaged one.
type Error struct {
	Path string
	Kind Kind
	// Absent tells that the content is elsewhere, and may be fetched.
	Absent bool
}

func (e *Error) Error() string { return fmt.Sprintf("%s is %s", e.Path, e.Kind) }

// Explain is for a reader that has failed on path with err. It returns an [*Error] if it finds the
// real cause, and otherwise err. expected lists the formats that the reader takes, which explain
// nothing. It opens only regular files, so path may be a pipe.
func Explain(path string, err error, expected ...Kind) error {
	if err == nil {
		return nil
	}
	info, statErr := os.Stat(path)
	switch {
	case errors.Is(statErr, fs.ErrNotExist):
		if cause := whyMissing(path); cause != nil {
			return cause
		}
	case statErr == nil && info.Mode().IsRegular():
		if kind := Of(head(path)); kind != "" && !slices.Contains(expected, kind) {
			return &Error{path, kind, kind.IsPlaceholder()}
		}
	}
	return err
}

// head returns as much of the file's beginning as can be read.
func head(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	data, _ := io.ReadAll(io.LimitReader(f, HeadBytes))
	return data
}

// whyMissing looks at path and at each missing folder above it.
func whyMissing(path string) *Error {
	for path = filepath.Clean(path); !exists(path) && path != filepath.Dir(path); path = filepath.Dir(path) {
		target, err := os.Readlink(path)
		slashed := filepath.ToSlash(target)
		var kind Kind
		switch isLink := err == nil; {
		case isLink && strings.Contains(slashed, "annex/objects/"):
			kind = "a dangling link into git-annex, which has not fetched the content: run `git annex get` or `datalad get`"
		case isLink && strings.Contains(slashed, ".dvc/cache/"):
			kind = "a dangling link into DVC's cache, which lacks the content: run `dvc pull`"
		case isLink:
			kind = Kind(fmt.Sprintf("a dangling link: its target %q is not there", target))
		case exists(path + ".dvc"):
			kind = "tracked by DVC, and not checked out: run `dvc pull`"
		case exists(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".icloud")):
			kind = "in iCloud, and not on this machine: download it"
		default:
			continue
		}
		return &Error{path, kind, true}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
