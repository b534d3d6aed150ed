package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/surfmove/surfmove/internal/remedy"
)

// maxLinks is the longest chain of links that Linux follows.
const maxLinks = 40

// Destination returns the absolute name that path leads to through all links, whether or not a file
// or its folder is there yet.
func Destination(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path, _ = absolute(target) // without a working folder, names are compared as they are
		return path
	}
	if target, err := resolve(path); err == nil {
		return target
	}
	path, _ = filepath.Abs(path)
	if dir := filepath.Dir(path); dir != path {
		return filepath.Join(Destination(dir), filepath.Base(path))
	}
	return path
}

// resolve returns the absolute name of the file that path leads to. Unlike filepath.EvalSymlinks,
// it follows a link to a file that is not there yet.
func resolve(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", errNotRegular
	}
	for range maxLinks {
		// Split does not clean the path: ".." after a linked folder is not that link's parent.
		given, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(given + ".")
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
			return "", noFolderError(filepath.Clean(given))
		}
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		next, err := os.Readlink(path)
		if err != nil {
			return absolute(path)
		}
		path = next
		if !filepath.IsAbs(next) {
			path = dir + string(filepath.Separator) + next
		}
	}
	return "", errors.New("its links go round in a circle")
}

// absolute is filepath.Abs, but for a working folder that was entered through a link.
func absolute(path string) (string, error) {
	if filepath.IsAbs(path) || filepath.VolumeName(path) != "" || os.IsPathSeparator(path[0]) {
		return filepath.Abs(path)
	}
	dir, err := os.Getwd()
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	return filepath.Join(dir, path), err
}

type noFolderError string

func (e noFolderError) Error() string { return "there is no folder " + string(e) }
func (e noFolderError) Unwrap() error { return fs.ErrNotExist }

// CheckTarget reports a path that Write could not use or, unless force is set, would overwrite. It
// only looks: [Claim] also tries.
func CheckTarget(path string, force bool) error {
	_, err := checkTarget(path, force)
	return err
}

func checkTarget(path string, force bool) (target string, err error) {
	target, err = resolve(path)
	switch {
	case errors.Is(err, errNotRegular):
		return "", fmt.Errorf("%s exists and is not a regular file", path)
	case err != nil:
		return "", fmt.Errorf("cannot write %s: %w", path, err)
	}
	_, err = os.Stat(target)
	switch {
	case err == nil && !force:
		return "", fmt.Errorf("%s exists: choose another name, or %s to replace it", path, remedy.Force)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return target, nil
}

// litter is what systems, file managers, notebooks and version control put in any folder.
var litter = []string{
	".ds_store", ".localized", ".appledouble", "__macosx", "icon\r", ".spotlight-v100", ".fseventsd", ".trashes", ".temporaryitems",
	"thumbs.db", "ehthumbs.db", "desktop.ini", "$recycle.bin", "system volume information",
	"lost+found", ".directory", "@eadir", ".snapshot", ".ipynb_checkpoints", ".gitkeep", ".keep", ".gitignore", ".gitattributes", ".dvcignore",
}

// IsLitter reports whether name is a file that nobody made on purpose, such as .DS_Store, the
// "._NAME" that macOS puts beside NAME, or the lock of a claim. A folder with only these is empty.
func IsLitter(name string) bool {
	name = strings.ToLower(filepath.Base(name))
	hasPrefix := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	return slices.Contains(litter, name) ||
		slices.ContainsFunc([]string{"._", ".nfs", ".fuse_hidden", ".trash-"}, hasPrefix) ||
		strings.HasSuffix(name, ":zone.identifier") || strings.Contains(name, lockSuffix)
}
