package dataset

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/remedy"
)

// listing sorts the files of a folder.
type listing struct {
	shards      []int // ascending
	hasManifest bool
	temporary   []string
	// others leaves out what file systems and file managers put in every folder.
	others []string
}

func list(dir string) (listing, error) {
	var l listing
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	}
	for _, e := range entries {
		name := e.Name()
		switch i, isShard := shardNumber(name); {
		case isShard:
			l.shards = append(l.shards, i)
		case name == manifestName:
			l.hasManifest = true
		case atomicfile.IsTemp(name) && (strings.HasPrefix(name, ".shard-") || strings.HasPrefix(name, "."+manifestName)):
			l.temporary = append(l.temporary, name)
		case !atomicfile.IsLitter(name):
			l.others = append(l.others, name)
		}
	}
	slices.Sort(l.shards)
	return l, err
}

// Paths lists the manifest and the shards that are in dir, sound or not.
func Paths(dir string) ([]string, error) {
	l, err := list(dir)
	var paths []string
	if l.hasManifest {
		paths = append(paths, filepath.Join(dir, manifestName))
	}
	for _, i := range l.shards {
		paths = append(paths, filepath.Join(dir, shardName(i)))
	}
	return paths, err
}

// checkFolder makes sure that the run will destroy nothing in its folder, or only what Force allows.
func (r *run) checkFolder() error {
	l, err := list(r.dir)
	if err != nil {
		return err
	}
	has, found, err := r.settingsIn(l)
	switch {
	case err != nil:
		return err
	case !found:
		return nil
	case has.identity() == r.identity:
		return r.checkNotShrinking(l)
	case len(l.shards)+len(l.temporary) == 0:
		return nil // a run that failed before its first shard
	case !r.Force:
		return r.otherSettings(r.dir+" holds a dataset", has)
	}
	if err := r.remove(l.shards); err != nil {
		return err
	}
	return manifest{Settings: r.Settings}.write(r.dir)
}

func (r *run) otherSettings(what string, has Settings) error {
	return fmt.Errorf("%s with other settings (%s): choose another folder, or %s to replace it", what, differences(has, r.Settings), remedy.Force)
}

// settingsIn asks the manifest or, if that is damaged, the shards. A folder that has files, and no
// sign of being a dataset, is an error.
func (r *run) settingsIn(l listing) (s Settings, found bool, err error) {
	m, manifestErr := readManifest(r.dir)
	if manifestErr == nil {
		return m.Settings, true, nil
	}
	manifestPath := filepath.Join(r.dir, manifestName)
	cause := absentContent(filekind.Explain(manifestPath, manifestErr))
	_, isUnreadable := errors.AsType[*fs.PathError](manifestErr)
	switch isMissing := errors.Is(manifestErr, fs.ErrNotExist); {
	case isMissing && l.hasManifest && cause == nil:
		// It was listed a moment ago. NFS shows a file so while another machine replaces it.
		return s, false, &fs.PathError{Op: "open", Path: manifestPath, Err: syscall.ESTALE}
	case m.isOfLaterFormat(), isUnreadable && !isMissing:
		return s, false, manifestErr
	}
	var shardErr error
	for _, i := range l.shards {
		f, err := readFooter(r.dir, i)
		switch {
		case atomicfile.IsStale(err):
			return s, false, err
		case err != nil || f.Contents.Format > MaxFormat():
			shardErr = cmp.Or(shardErr, filekind.Explain(filepath.Join(r.dir, shardName(i)), err, filekind.Arrow))
		case errors.Is(manifestErr, ErrForeign) && !r.Force:
			return s, false, withAdvice(manifestErr)
		default:
			return s, true, json.Unmarshal(f.Contents.Settings, &s)
		}
	}
	var example string
	cause = absentContent(cause, shardErr)
	switch {
	case m.Kind == manifestKind:
		return s, false, nil
	case cause != nil:
		return s, false, cause
	case len(l.others) > 0:
		example = l.others[0]
	case len(l.shards) > 0:
		example = shardName(l.shards[0])
	case l.hasManifest:
		example = manifestName
	default:
		return s, false, nil
	}
	return s, false, fmt.Errorf("%s is not a dataset, and has other data in it, such as %q: choose a new or an empty folder", r.dir, example)
}

// absentContent returns the first of errs that is about a pointer or a dangling link.
func absentContent(errs ...error) error {
	for _, err := range errs {
		if cause, ok := errors.AsType[*filekind.Error](err); ok && cause.Absent {
			return cause
		}
	}
	return nil
}

// checkNotShrinking keeps a dataset from shrinking by mistake.
func (r *run) checkNotShrinking(l listing) error {
	if len(l.shards) == 0 {
		return nil
	}
	last := l.shards[len(l.shards)-1]
	holds := last*r.ShardProblems + 1
	if f, err := readFooter(r.dir, last); err == nil && f.Contents.First == holds-1 {
		holds += f.Contents.Problems - 1
	}
	switch {
	case holds <= r.Problems:
		return nil
	case !r.Force:
		return fmt.Errorf("%s already holds problems up to %d: ask for at least as many, or %s to cut it to %d", r.dir, holds, remedy.Force, r.Problems)
	}
	return r.remove(slices.DeleteFunc(l.shards, func(i int) bool { return (i+1)*r.ShardProblems <= r.Problems }))
}

func (r *run) remove(shards []int) error {
	for _, i := range shards {
		if err := os.Remove(filepath.Join(r.dir, shardName(i))); err != nil {
			return err
		}
	}
	return nil
}

// removeTemporary removes what killed runs left behind. It is called only when every shard is there, so a
// process that is still writing one of these files has nothing to lose.
func (r *run) removeTemporary(l listing) {
	for _, name := range l.temporary {
		_ = os.Remove(filepath.Join(r.dir, name)) // a leftover does no harm
	}
}
