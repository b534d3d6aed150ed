// Package managed looks after the files in a folder that a command fills.
//
// A link there may lead into another copy of the folder, as after cp -rs or a checkout by DVC. So
// a link is replaced, and never written through.
package managed

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/remedy"
)

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}

// Check reports something at path that a file cannot replace or, without force, must not.
func Check(path string, force bool) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular() && !isLink(path):
		return fmt.Errorf("%s is not a regular file: move it away", path)
	case !force:
		return fmt.Errorf("%s exists: choose another folder, or %s to replace it", path, remedy.Force)
	}
	return nil
}

// Unlink removes path if it is a link, so that whatever writes there makes a file of its own.
func Unlink(path string) error {
	if isLink(path) {
		return os.Remove(path)
	}
	return nil
}

// OwnFile replaces a link with a copy of its target, or removes it if it dangles.
func OwnFile(path string) error {
	if !isLink(path) {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return os.Remove(path)
	}
	return atomicfile.ReplaceBytes(path, data)
}

// OwnFolder replaces a link to a folder with a folder of links to the same entries.
func OwnFolder(dir string) error {
	if !isLink(dir) {
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return filekind.Explain(dir, err)
	}
	target, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return err
	}
	target, err = filepath.Abs(target)
	if err != nil {
		return err
	}
	if err := os.Remove(dir); err != nil {
		return err
	}
	err = os.Mkdir(dir, 0o777)
	for _, e := range entries {
		err = errors.Join(err, os.Symlink(filepath.Join(target, e.Name()), filepath.Join(dir, e.Name())))
	}
	return err
}

// Publish writes files, by their paths within dir. all names every file that the command can write
// there: it removes those that it was not given, which would show an earlier run.
func Publish(dir string, files map[string]func(io.Writer) error, all []string) (err error) {
	for name, write := range files {
		err = errors.Join(err, atomicfile.Replace(filepath.Join(dir, name), write))
	}
	for _, name := range all {
		if files[name] != nil {
			continue
		}
		if failure := os.Remove(filepath.Join(dir, name)); !errors.Is(failure, fs.ErrNotExist) {
			err = errors.Join(err, failure)
		}
	}
	return err
}

// FindHolder returns one of outputs that is one of inputs, by any link, or is a folder with one in
// it. It returns "" if all can be replaced or removed without loss.
func FindHolder(outputs, inputs []string) string {
	// Files are compared within a size, since there may be thousands on both sides.
	held := map[int64][]fs.FileInfo{}
	seen := map[string]bool{}
	for _, input := range inputs {
		if _, err := os.Stat(input); err != nil {
			continue
		}
		for path := atomicfile.Destination(input); !seen[path]; path = filepath.Dir(path) {
			seen[path] = true
			if info, err := os.Stat(path); err == nil {
				held[sizeOf(info)] = append(held[sizeOf(info)], info)
			}
		}
	}
	for _, output := range outputs {
		out, err := os.Stat(output)
		if err == nil && slices.ContainsFunc(held[sizeOf(out)], func(in fs.FileInfo) bool { return os.SameFile(in, out) }) {
			return output
		}
	}
	return ""
}

// sizeOf is 0 for a folder, whose size changes as others write in it.
func sizeOf(info fs.FileInfo) int64 {
	if info.IsDir() {
		return 0
	}
	return info.Size()
}
