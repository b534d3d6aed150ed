package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/atomicfile"
)

// What a sweep's folder holds.
const (
	settingsFile = "sweep.json"
	ResultsFile  = "results.csv"
	ReportFile   = "report.html"
	cellFolder   = "cells"
	modelFolder  = "models"
	figureFolder = "figures"
	workFolder   = "work"

	sweepKind   = "surfmove sweep"
	sweepFormat = 1
)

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
	return atomicfile.WriteBytes(path, append(text, '\n'))
}

func readJSON[T any](path string) (value T, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &value); err != nil {
		return value, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return value, nil
}

// Admit makes sure that the folder is new, empty, or a sweep with the same common settings: the
// grid may change. It reports whether the folder holds a sweep with other settings, which is an
// error without force.
func (s *Sweep) Admit(force bool) (other bool, err error) {
	entries, err := os.ReadDir(s.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	has, err := readJSON[sweepSettings](filepath.Join(s.Dir, settingsFile))
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && has.Kind != sweepKind:
		if i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }); i >= 0 {
			return false, fmt.Errorf("%s is not a sweep, and has other data in it, such as %q: choose a new or an empty folder", s.Dir, entries[i].Name())
		}
		return false, nil
	case err != nil:
		return false, err
	case has.Format > sweepFormat:
		return false, fmt.Errorf("%s has format %d, and this version of surfmove reads format %d: use a newer one", s.Dir, has.Format, sweepFormat)
	}
	var differences []string
	for i, flag := range has.flags() {
		if flag != s.flags()[i] {
			differences = append(differences, flag)
		}
	}
	if differences != nil && !force {
		return true, fmt.Errorf("%s holds a sweep that had %s: repeat that, choose another folder, or pass --force to replace it", s.Dir, strings.Join(differences, " "))
	}
	return differences != nil, nil
}

func (c Common) flags() []string {
	return []string{
		"--family " + JoinFamilies(c.Families, ","), fmt.Sprint("--rows ", c.Rows), fmt.Sprint("--seed ", c.Seed),
		fmt.Sprint("--problems ", c.Problems), fmt.Sprint("--epochs ", c.Epochs), fmt.Sprint("--fresh=", c.Fresh),
		fmt.Sprint("--eval-problems ", c.EvalProblems), fmt.Sprint("--decode ", c.Decoding),
	}
}

// Claim makes an admitted folder this sweep's. With replace, it first removes the other sweep's files.
func (s *Sweep) Claim(replace bool) error {
	if replace {
		for _, name := range []string{cellFolder, modelFolder, figureFolder, workFolder, ResultsFile, ReportFile} {
			if err := os.RemoveAll(filepath.Join(s.Dir, name)); err != nil {
				return err
			}
		}
	}
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return err
	}
	// The settings come first, so that a process that shares the folder never sees it without them.
	err := writeJSON(filepath.Join(s.Dir, settingsFile), sweepSettings{sweepKind, sweepFormat, s.Common})
	for _, name := range []string{cellFolder, modelFolder, figureFolder} {
		err = errors.Join(err, os.MkdirAll(filepath.Join(s.Dir, name), 0o777))
	}
	return err
}

func (s *Sweep) outcomePath(c Cell) string { return filepath.Join(s.Dir, cellFolder, c.name()+".json") }

// Outcomes reads the finished cells, and returns the numbers of the others. A cell whose file is
// damaged is one of those.
func (s *Sweep) Outcomes() (outcomes []*Outcome, missing []int) {
	for i, c := range s.Cells {
		o, err := readJSON[Outcome](s.outcomePath(c))
		if err != nil || o.Cell != c || len(o.Profile.GapsWithin[Network]) != GapLevels {
			missing = append(missing, i)
		} else {
			outcomes = append(outcomes, &o)
		}
	}
	return outcomes, missing
}
