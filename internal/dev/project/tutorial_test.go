package project

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

var (
	fencedBlock = regexp.MustCompile("(?s)```([^\n]+)\n(.*?)```")
	// namedOutput is a file that the tutorial tells its reader to open.
	namedOutput = regexp.MustCompile("`([\\w/-]+\\.(?:png|html|svg))`")
	svgWords    = regexp.MustCompile(`>[^<]*[a-z][^<]*</text>`)
)

// A reader follows the tutorial in a folder that stands for the clone.
type reader struct {
	shell, dir string
	// printed is the standard output of the last commands.
	printed string
}

func TestTheTutorialPrintsWhatItShows(t *testing.T) {
	commands, python, found := strings.Cut(read(t, "docs/tutorial.md"), "Bring your own network\n")
	if !found {
		t.Fatal("the tutorial has no part for Python")
	}
	r, bin := reader{shell: testenv.Program(t, "sh"), dir: t.TempDir()}, t.TempDir()
	testenv.Program(t, "go")
	if err := os.CopyFS(filepath.Join(r.dir, "datasets"), os.DirFS(filepath.Join(testenv.Root(), "datasets"))); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOBIN", bin)
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	r.follow(t, commands)

	// The picture's curves are the table's figures, which have been checked. Its words must be current too.
	const plot = "solved-density.svg"
	drawn, err := os.ReadFile(filepath.Join(r.dir, "study", "figures", plot))
	if err != nil || !slices.Equal(svgWords.FindAllString(string(drawn), -1), svgWords.FindAllString(read(t, "docs/tutorial/"+plot), -1)) {
		t.Errorf("docs/tutorial/%s is stale: copy it from the tutorial's sweep (%v)", plot, err)
	}

	t.Run("Python", func(t *testing.T) {
		t.Setenv("TUTORIAL_PYTHON", testenv.Python(t, "numpy", "pyarrow", "torch", "gymnasium"))
		t.Setenv("OMP_NUM_THREADS", "1") // see testenv.OneThread
		t.Setenv("PYTHONPATH", filepath.Join(testenv.Root(), "python"))
		t.Setenv("SURFMOVE_BINARY", filepath.Join(bin, "surfmove"))
		if err := os.WriteFile(filepath.Join(bin, "python"), []byte("#!/bin/sh\nexec \"$TUTORIAL_PYTHON\" \"$@\"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
		r.follow(t, python)
	})
}

// follow runs the blocks of a part of the page in order, and checks each output that the page shows.
func (r *reader) follow(t *testing.T, page string) {
	checked := 0
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		switch kind, text := block[1], block[2]; {
		case kind == "sh" && strings.Contains(text, "pip install"):
			// This would download PyTorch. The package's own tests install it with pip.
		case kind == "sh" && strings.HasPrefix(text, "go install"):
			run(t, testenv.Root(), r.shell, "-ec", text)
		case kind == "sh":
			r.run(t, text)
		case kind == "python":
			// The first line is a comment with the file's name.
			name, _, _ := strings.Cut(strings.TrimPrefix(text, "# "), "\n")
			if err := os.WriteFile(filepath.Join(r.dir, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		case kind == "text" || kind == "text approximate":
			checked++
			if !shows(text, r.printed, kind != "text") {
				t.Errorf("the tutorial shows\n%swhere the command prints\n%s", text, r.printed)
			}
		default:
			t.Errorf("a block of the kind %q is neither run nor checked", kind)
		}
	}
	if checked == 0 {
		t.Error("this part of the tutorial shows no output")
	}
	for _, name := range namedOutput.FindAllStringSubmatch(page, -1) {
		if _, err := os.Stat(filepath.Join(r.dir, name[1])); err != nil {
			t.Errorf("the tutorial names a file that it did not make: %v", err)
		}
	}
}

// run runs commands, and stays in the folder in which they end.
func (r *reader) run(t *testing.T, commands string) {
	const separator = "\x01"
	out := run(t, r.dir, r.shell, "-ec", commands+"printf '"+separator+"'; pwd -W 2>/dev/null || pwd") // -W is for Git's shell on Windows
	printed, dir, _ := strings.Cut(out, separator)
	r.printed, r.dir = printed, strings.TrimSpace(dir)
}
