package project

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

const module = "github.com/surfmove/surfmove"

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &stderr)
	}
	return string(out)
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(), path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// block returns the last fenced block of a page that is in the given language.
func block(t *testing.T, page, language string) string {
	t.Helper()
	parts := strings.Split(read(t, page), "```"+language+"\n")
	code, _, _ := strings.Cut(parts[len(parts)-1], "```")
	return code
}

// anchors returns the names by which GitHub links to the headings of a page.
func anchors(page string) (names []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		words := regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksLeadToFilesAndHeadings(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testenv.Root(), "d*", "*.md"))
	for _, page := range append(pages, filepath.Join(testenv.Root(), "README.md")) {
		relative, _ := filepath.Rel(testenv.Root(), page)
		for _, link := range regexp.MustCompile(`\]\(([\w./-]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(read(t, relative), -1) {
			target := filepath.Join(filepath.Dir(relative), cmp.Or(link[1], filepath.Base(page)))
			if _, err := os.Stat(filepath.Join(testenv.Root(), target)); err != nil {
				t.Errorf("%s: %v", relative, err)
			} else if link[2] != "" && !slices.Contains(anchors(read(t, target)), link[2]) {
				t.Errorf("%s: %s has no heading #%s", relative, target, link[2])
			}
		}
	}
}

func TestSourcesNameOnlyPagesThatExist(t *testing.T) {
	root, page, named := os.DirFS(testenv.Root()), regexp.MustCompile(`docs/[\w-]+\.md`), 0
	for _, folder := range []string{"bench", "datasets", "examples", "internal", "pkg", "python"} {
		err := fs.WalkDir(root, folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !slices.Contains([]string{".go", ".py", ".sh"}, filepath.Ext(path)) {
				return err
			}
			for _, name := range page.FindAllString(read(t, path), -1) {
				named++
				if _, err := fs.Stat(root, name); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if named == 0 {
		t.Error("no source names a page")
	}
}

func TestTheCitationHasThePackagesVersion(t *testing.T) {
	version := regexp.MustCompile(`(?m)^version = "(.+)"$`).FindStringSubmatch(read(t, "pyproject.toml"))
	if version == nil || !strings.Contains(read(t, "CITATION.cff"), "\nversion: "+version[1]+"\n") {
		t.Errorf("CITATION.cff does not have the version of pyproject.toml, %q", version)
	}
}

func TestTheGoGuideRunsInAnotherModule(t *testing.T) {
	dir := t.TempDir()
	requirements := strings.Replace(read(t, "go.mod"), module, "example.org/user", 1) + "require " + module + " v0.0.0\n"
	for name, text := range map[string]string{"go.mod": requirements, "go.sum": read(t, "go.sum"), "main.go": block(t, "docs/go-api.md", "go")} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run(t, dir, testenv.Program(t, "go"), "mod", "edit", "-replace", module+"="+testenv.Root())
	got := run(t, dir, "go", "run", ".", filepath.Join(testenv.Root(), "datasets", "examples", "workshop.mps"))
	if want := block(t, "docs/go-api.md", "text"); got != want {
		t.Errorf("the program prints\n%swhere the guide has\n%s", got, want)
	}
}

func TestThePythonGuideReadsAModel(t *testing.T) {
	python, binary, dir := testenv.Python(t, "numpy"), testenv.Binary(t), t.TempDir()
	sample := filepath.Join(testenv.Root(), "datasets", "sample")
	run(t, dir, binary, "train", "--data", sample, "--hidden", "32,32", "--batch", "32", "--out", "model.safetensors")
	// One active row, with the normal (0.6, 0, 0.8), has this image and the direction (−0.8, 0, 0.6).
	const check = `
image = np.repeat(-0.75 * np.linspace(-1, 1, 5), 5)
print(info["field"]["kind"], direction(image[None])[0] @ [-0.8, 0, 0.6] > 0.99)`
	if got := run(t, dir, python, "-c", block(t, "docs/python.md", "python")+check); got != "cube True\n" {
		t.Errorf("the guide's code prints %q", got)
	}
}
