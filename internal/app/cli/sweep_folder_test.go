package cli

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

// eachFile calls do with the path of each file within dir.
func eachFile(t *testing.T, dir string, do func(name string) error) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		return do(name)
	})
	if err != nil {
		t.Fatal(err)
	}
}

func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	eachFile(t, dir, func(name string) error {
		files[name] = string(readFile(t, filepath.Join(dir, name)))
		return nil
	})
	return files
}

// linkedCopies returns one copy of dir with a link for each file, as cp -rs makes it, and one with a link for each entry.
func linkedCopies(t *testing.T, dir string) []string {
	t.Helper()
	deep, shallow := t.TempDir(), t.TempDir()
	eachFile(t, dir, func(name string) error {
		top, _, _ := strings.Cut(name, "/")
		if err := os.Symlink(filepath.Join(dir, top), filepath.Join(shallow, top)); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
		return errors.Join(os.MkdirAll(filepath.Dir(filepath.Join(deep, name)), 0o777), os.Symlink(filepath.Join(dir, name), filepath.Join(deep, name)))
	})
	return []string{deep, shallow}
}

func TestSweepAndDemoLeaveTheTargetsOfLinksAlone(t *testing.T) {
	needUnix(t)
	original, demo := t.TempDir(), t.TempDir()
	mustRun(t, smallSweep(original, tinyCube)...)
	mustRun(t, "demo", "--problems", "20", "--out", demo)
	sweepBefore, demoBefore := snapshot(t, original), snapshot(t, demo)
	for _, dir := range linkedCopies(t, original) {
		wantSweep(t, smallSweep(dir, tinyCube+" --seeds 2 --controls apex"), 2, 1)
	}
	for _, dir := range linkedCopies(t, original) {
		wantSweep(t, smallSweep(dir, tinyCube+" --seed 1 --force"), 1, 1)
	}
	for _, dir := range linkedCopies(t, demo) {
		mustRun(t, "demo", "--problems", "21", "--out", dir, "--force")
	}
	if !maps.Equal(snapshot(t, original), sweepBefore) || !maps.Equal(snapshot(t, demo), demoBefore) {
		t.Error("a run in a linked copy changed the original")
	}
}

func TestASecondRunInAFolderFails(t *testing.T) {
	dir := t.TempDir()
	for _, shared := range []bool{false, true} {
		claim, err := atomicfile.ClaimFolder(dir, shared)
		if err != nil {
			t.Fatal(err)
		}
		mustFail(t, exitFailure, "another run", smallSweep(dir, tinyCube)...)
		mustFail(t, exitFailure, "another run", "demo", "--out", dir)
		claim.Release()
	}
	// Parts share the folder, but no cell.
	mustRun(t, smallSweep(dir, tinyCube)...)
	claim, err := atomicfile.ClaimFolder(filepath.Join(dir, "work", "n3-cube-d3-r0-mlp-h8-s1"), false)
	if err != nil {
		t.Fatal(err)
	}
	defer claim.Release()
	mustFail(t, exitFailure, "another run", smallSweep(dir, tinyCube+" --seeds 3 --shard 1/2")...)
	wantSweep(t, smallSweep(dir, tinyCube+" --seeds 3 --shard 0/2"), 1, 1)
}

func TestSweepKeepsLitterAndForeignFiles(t *testing.T) {
	dir := t.TempDir()
	kept := []string{"Thumbs.db", "desktop.ini", ".DS_Store"}
	for _, name := range kept {
		writeFile(t, filepath.Join(dir, name), "mine")
	}
	mustRun(t, smallSweep(dir, tinyCube)...)
	kept = append(kept, "figures/for-the-paper.svg", "models/best.safetensors", "cells/notes.txt", "models/n3-cube-d3-r0-mlp-h8-s0.onnx")
	for _, name := range kept {
		writeFile(t, filepath.Join(dir, name), "mine")
	}
	wantSweep(t, smallSweep(dir, "--field cross --hidden 8 --eval-problems 40 --seed 1 --force"), 1, 1)
	files := snapshot(t, dir)
	for _, name := range kept {
		if files[name] != "mine" {
			t.Errorf("--force removed %s", name)
		}
	}
	if files["models/n3-cube-d3-r0-mlp-h8-s0.safetensors"] != "" {
		t.Error("--force left a model of the old sweep")
	}
}

func TestSweepReplacesNoForeignFileUnasked(t *testing.T) {
	const pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a214614ab2935c943f9e0ff69d22eadbb8f32b1258daaa5e2ca24d17e2393\nsize 12345\n"
	dir := t.TempDir()
	job := smallSweep(dir, tinyCube+" --seeds 2")
	mustRun(t, job...)
	cell, model := filepath.Join(dir, "cells", "n3-cube-d3-r0-mlp-h8-s0.json"), filepath.Join(dir, "models", "n3-cube-d3-r0-mlp-h8-s0.safetensors")
	writeFile(t, cell, pointer)
	mustFail(t, exitFailure, "Git LFS pointer", job...)
	writeFile(t, cell, `{"kind":"cu`)
	wantSweep(t, job, 1, 0)

	writeFile(t, cell, "")
	writeFile(t, model, pointer)
	mustFail(t, exitFailure, "Git LFS pointer", job...)
	writeFile(t, model, string(readFile(t, strings.Replace(model, "-s0.", "-s1.", 1))))
	mustFail(t, exitFailure, "not the model that this sweep trains", job...)
	wantSweep(t, append(job, "--force"), 1, 1)
}

func TestSweepAndDemoFindOutEarly(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, smallSweep(dir, tinyCube)...)
	page := filepath.Join(dir, "report.html")
	if err := errors.Join(os.Remove(page), os.Mkdir(page, 0o777)); err != nil {
		t.Fatal(err)
	}
	before := snapshot(t, dir)
	mustFail(t, exitFailure, "not a regular file", smallSweep(dir, tinyCube+" --seeds 2")...)
	mustFail(t, exitFailure, "not a regular file", "demo", "--out", dir, "--force")
	if !maps.Equal(snapshot(t, dir), before) {
		t.Error("the work began")
	}
}

type brokenPipe struct{}

func (brokenPipe) Write([]byte) (int, error) { return 0, syscall.EPIPE }

func TestAClosedOutputCostsTheDemoNoReport(t *testing.T) {
	dir := t.TempDir()
	Run(t.Context(), []string{"demo", "--problems", "20", "--out", dir}, strings.NewReader(""), brokenPipe{}, brokenPipe{})
	wantSelfContained(t, filepath.Join(dir, "report.html"))
}
