package problems

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/files/textfile"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

// MaxFiles is the most files that [Expand] gives. More problems belong in a table of instances.
const MaxFiles = 1_000_000

// Expand returns the files that the names stand for. A name is one of:
//
//   - a file;
//   - a folder, for the LP files directly in it, in the order of their names;
//   - a pattern with *, ? or […], for what it matches;
//   - @ and a file that lists such names, one a line. One that is relative starts from the current
//     folder or, if it is not there, from the list's.
//
// A file that exists always means itself.
func Expand(names ...string) ([]string, error) {
	var paths []string
	for _, name := range names {
		var err error
		if list, isList := strings.CutPrefix(name, "@"); isList && !exists(name) {
			paths, err = appendListed(paths, list)
		} else {
			paths, err = appendMatches(paths, name)
		}
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isPattern(name string) bool { return strings.ContainsAny(name, "*?[") && !exists(name) }

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func appendMatches(paths []string, name string) ([]string, error) {
	if !isPattern(name) {
		return appendPath(paths, name)
	}
	matches, err := filepath.Glob(name)
	if !isHidden(name) {
		matches = slices.DeleteFunc(matches, isHidden) // as a shell does
	}
	if err != nil || len(matches) == 0 {
		return nil, fmt.Errorf("%s: no file has this name or matches this pattern", name)
	}
	for _, match := range matches {
		paths, err = appendPath(paths, match)
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// appendPath leaves a file that cannot be read for its reader to explain.
func appendPath(paths []string, path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return checkCount(append(paths, path), path)
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	before := len(paths)
	for _, entry := range entries {
		extension := strings.ToLower(filepath.Ext(textfile.TrimCompressed(entry.Name())))
		if !entry.IsDir() && !isHidden(entry.Name()) && slices.Contains(lpfile.Extensions(), extension) {
			paths = append(paths, filepath.Join(path, entry.Name()))
		}
	}
	if len(paths) == before {
		return nil, fmt.Errorf("%s is a folder with no LP file (%s) directly in it; a pattern such as %q takes other files",
			path, strings.Join(lpfile.Extensions(), ", "), filepath.Join(path, "*", "*.mps"))
	}
	return checkCount(paths, path)
}

func checkCount(paths []string, last string) ([]string, error) {
	if len(paths) > MaxFiles {
		return nil, fmt.Errorf("%s: that makes more files than the limit of %d", last, MaxFiles)
	}
	return paths, nil
}

func appendListed(paths []string, list string) ([]string, error) {
	file, err := os.Open(list)
	if err != nil {
		return nil, filekind.Explain(list, err)
	}
	defer func() { _ = file.Close() }()
	in, before := textfile.NewScanner(file, list), len(paths)
	for in.Scan() {
		name := strings.Trim(strings.TrimSpace(in.Text()), `"`) // Windows copies a path in quotes
		if name == "" || !exists(name) && strings.HasPrefix(name, "#") {
			continue
		}
		if !isThere(name) && isThere(filepath.Join(filepath.Dir(list), name)) {
			name = filepath.Join(filepath.Dir(list), name)
		}
		if !isThere(name) {
			return nil, filekind.Explain(list, in.Errorf("there is no file %.200q", name))
		}
		paths, err = appendMatches(paths, name)
		if err != nil {
			return nil, in.Errorf("%w", err)
		}
	}
	if in.Err() == nil && len(paths) == before {
		return nil, fmt.Errorf("%s lists no file", list)
	}
	return paths, in.Err()
}

func isThere(name string) bool {
	if !isPattern(name) {
		return exists(name)
	}
	matches, _ := filepath.Glob(name) // a bad pattern matches nothing
	return len(matches) > 0
}
