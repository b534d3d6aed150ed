// Package atomicfile writes files so that a reader, or a run after a crash, finds either the old
// content or all of the new.
//
// [Write] is for a file that the user named, and [Replace] for one in a folder that we manage. They
// differ in what they do to a link. [Claim] and [ClaimFolder] reserve an output before long work.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	tempSuffix = ".partial"
	// maxStem leaves room for our suffixes in the 255 bytes that file systems allow a name.
	maxStem = 230
)

var errNotRegular = errors.New("it exists and is not a regular file")

// Write replaces or creates the file at path with what fill writes. A link, dangling or not, stays
// a link, and its target is written. On any error the path is left as it was. The folder must exist.
func Write(path string, fill func(io.Writer) error) error {
	target, err := resolve(path)
	if err == nil {
		err = write(target, fill, renamerFor(target))
	}
	return writeError(path, err)
}

// Replace is Write for a file in a folder that we manage. A link at path is replaced and its target
// is left alone, since that may belong to another copy of the folder.
func Replace(path string, fill func(io.Writer) error) error {
	return writeError(path, write(path, fill, os.Rename))
}

// ReplaceBytes is Replace for content that is at hand. It leaves a file that has that content alone,
// since on NFS a rename makes every other machine's handle of it stale.
func ReplaceBytes(path string, data []byte) error {
	return RetryStale(func() error {
		if holds(path, data) {
			return nil
		}
		return Replace(path, filler(data))
	})
}

func filler(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("writing %s: %w", path, withoutTempName(err))
}

// withoutTempName drops the name of a temporary file, which would only confuse.
func withoutTempName(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok && IsTemp(failed.Path) {
		return failed.Err
	}
	return err
}

func write(path string, fill func(io.Writer) error, rename func(temp, path string) error) (err error) {
	old, statErr := os.Lstat(path)
	isFile := statErr == nil && old.Mode().IsRegular()
	if statErr == nil && !isFile && old.Mode()&fs.ModeSymlink == 0 {
		return errNotRegular
	}
	f, err := createTemp(path)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = f.Close()
			_ = os.Remove(f.Name())
		}
	}()
	if isFile {
		// A private file stays private. Some file systems have no modes.
		_ = f.Chmod(old.Mode().Perm() | 0o600)
	}
	buffered := bufio.NewWriterSize(f, 1<<16)
	for _, step := range []func() error{func() error { return fill(buffered) }, buffered.Flush, f.Sync, f.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	return rename(f.Name(), path)
}

func createTemp(path string) (*os.File, error) {
	return os.OpenFile(hidden(path, "."+rand.Text()[:10]+tempSuffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// hidden returns the path of ".NAME" with the suffix, beside the file NAME.
func hidden(path, suffix string) string {
	dir, name := filepath.Split(path)
	if len(name) > maxStem {
		name = strings.ToValidUTF8(name[:maxStem], "")
	}
	return dir + "." + name + suffix
}

// IsTemp reports whether name is a temporary file of Write, such as a killed process leaves behind.
// The temporary files of NAME are called ".NAME.*.partial".
func IsTemp(name string) bool {
	name = filepath.Base(name)
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, tempSuffix)
}
