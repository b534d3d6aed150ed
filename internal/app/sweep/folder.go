package sweep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/filekind"
	"github.com/surfmove/surfmove/internal/files/managed"
)

// What a sweep's folder holds.
const (
	settingsFile = "sweep.json"
	ResultsFile  = "results.csv"
	ReportFile   = "report.html"
	FigureFolder = "figures"
	cellFolder   = "cells"
	modelFolder  = "models"
	pilotFolder  = "pilots"
	costFolder   = "costs"
	workFolder   = "work"
	// These lie in a task's own folder under work.
	dataFolder          = "data"
	checkpointFile      = "checkpoint"
	pilotCheckpointFile = "pilot-checkpoint"

	sweepKind   = "surfmove sweep"
	sweepFormat = 1
)

var cellFolders = []string{cellFolder, modelFolder, pilotFolder, costFolder, workFolder}

type sweepSettings struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
	Common
}

func writeJSON[T any](path string, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return atomicfile.ReplaceBytes(path, append(text, '\n'))
}

func readJSON[T any](path string) (value T, err error) {
	text, err := atomicfile.ReadFile(path)
	if err != nil {
		return value, filekind.Explain(path, err)
	}
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &value); err != nil {
		return value, filekind.Explain(path, fmt.Errorf("%s is damaged: %w", path, err))
	}
	return value, nil
}

// Admit makes sure that the folder is new, empty, or a sweep on the same problems with the same
// budget. The grid and the evaluation may change. It writes nothing.
func (s *Sweep) Admit() error {
	s.stored, s.replace = s.Common, false
	entries, err := os.ReadDir(s.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	has, err := readJSON[sweepSettings](filepath.Join(s.Dir, settingsFile))
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && has.Kind != sweepKind:
		for _, e := range entries {
			if !strings.HasPrefix(e.Name(), ".") && !atomicfile.IsLitter(e.Name()) {
				return fmt.Errorf("%s is not a sweep, and has other data in it, such as %q: choose a new or an empty folder", s.Dir, e.Name())
			}
		}
		return nil
	case err != nil:
		return err
	case has.Format > sweepFormat:
		return fmt.Errorf("%s has format %d, and this version of surfmove reads format %d: use a newer one", s.Dir, has.Format, sweepFormat)
	}
	conflicts := has.conflicts(s.Common)
	switch {
	case conflicts == nil:
		s.stored.Walks = has.Walks
		if has.Budget != (Budget{}) {
			s.stored.Budget = has.Budget
		}
	case s.Force:
		s.replace = true
	default:
		return fmt.Errorf("%s holds a sweep that had %s: repeat that, choose another folder, or pass --force to replace it", s.Dir, strings.Join(conflicts, " "))
	}
	return nil
}

// Claim reserves an admitted folder. Processes that each run some of the tasks claim it as shared.
// The caller releases the claim.
func (s *Sweep) Claim(shared bool) (*atomicfile.Claimed, error) {
	claim, err := atomicfile.ClaimFolder(s.Dir, shared && !s.replace)
	if err != nil {
		return nil, err
	}
	// Another run may have filled the folder since the first look.
	if err := s.Admit(); err != nil {
		claim.Release()
		return nil, err
	}
	return claim, nil
}

// Prepare makes a claimed folder this sweep's, and proves that each part of it can be written. It
// removes the files of a sweep that it replaces.
func (s *Sweep) Prepare() error {
	for _, name := range s.Outputs {
		if err := managed.Check(filepath.Join(s.Dir, name), true); err != nil {
			return err
		}
	}
	doomed, err := s.doomed()
	if err != nil {
		return err
	}
	if path := managed.FindHolder(doomed, s.Inputs); path != "" {
		return fmt.Errorf("%s would be replaced, but is or holds one of this sweep's inputs: copy it out, or choose another folder", path)
	}
	// The settings come first, so that a process that shares a new folder never sees it without
	// them. Those of a replaced sweep stay until its files are gone.
	if !s.replace {
		if err := s.writeSettings(); err != nil {
			return err
		}
	}
	for _, name := range append([]string{FigureFolder}, cellFolders...) {
		probe, err := claimOwn(filepath.Join(s.Dir, name), true)
		if err != nil {
			return err
		}
		probe.Release()
	}
	if !s.replace {
		return nil
	}
	for _, path := range doomed {
		if err := os.RemoveAll(path); err != nil {
			return err
		}
	}
	s.replace = false
	return s.writeSettings()
}

// claimOwn claims a folder within the sweep's, which may have been a link.
func claimOwn(dir string, shared bool) (*atomicfile.Claimed, error) {
	if err := managed.OwnFolder(dir); err != nil {
		return nil, err
	}
	return atomicfile.ClaimFolder(dir, shared)
}

func (s *Sweep) writeSettings() error {
	path := filepath.Join(s.Dir, settingsFile)
	has, err := readJSON[sweepSettings](path)
	if err == nil && has.conflicts(s.stored) == nil && has.Budget == s.stored.Budget && has.Walks == s.stored.Walks {
		return nil
	}
	return writeJSON(path, sweepSettings{sweepKind, sweepFormat, s.stored})
}

// doomed lists what the run will replace or remove: its outputs and, in a sweep that it replaces, the
// files of the cells, but no others.
func (s *Sweep) doomed() (paths []string, err error) {
	for _, name := range s.Outputs {
		paths = append(paths, filepath.Join(s.Dir, name))
	}
	if !s.replace {
		return paths, nil
	}
	for _, folder := range cellFolders {
		entries, err := os.ReadDir(filepath.Join(s.Dir, folder))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, e := range entries {
			if cellFile.MatchString(e.Name()) {
				paths = append(paths, filepath.Join(s.Dir, folder, e.Name()))
			}
		}
	}
	return paths, nil
}

// Publish writes the files, by their paths within the folder. It removes the other Outputs, which
// would show an earlier grid.
func (s *Sweep) Publish(files map[string]func(io.Writer) error) error {
	_ = os.Remove(filepath.Join(s.Dir, workFolder)) // stays if a cell of another grid is unfinished
	return managed.Publish(s.Dir, files, s.Outputs)
}
