package project

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

var (
	recipeFile     = regexp.MustCompile("(?s)```go\n// (\\S+\\.go)\n(.*?)```")
	recipeLine     = regexp.MustCompile("Add\\s+`([^`]+)`\\s+(?:at\\s+the\\s+end\\s+of\\s+`(\\w+)`|to\\s+the\\s+(import)s)\\s+in\\s+`([^`]+)`")
	recipeCommands = regexp.MustCompile("(?s)```sh\n(.*?)```")
)

// The new files and lines reach the compiler through an overlay, so the sources stay as they are.
func TestTheRecipesForAdditionsWork(t *testing.T) {
	const recipes = 4
	shell, dir := testenv.Program(t, "sh"), t.TempDir()
	_, page, _ := strings.Cut(read(t, "docs/development.md"), "## Adding to the toolchain")
	page, _, _ = strings.Cut(page, "\n## ")
	overlay := map[string]string{}
	write := func(name string, text []byte) string {
		path := filepath.Join(dir, filepath.Base(name))
		if err := os.WriteFile(path, text, 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	for _, file := range recipeFile.FindAllStringSubmatch(page, -1) {
		overlay[file[1]] = write(file[1], []byte(file[2]))
	}
	for _, line := range recipeLine.FindAllStringSubmatch(page, -1) {
		table := regexp.MustCompile(`(?s)(\b` + line[2] + line[3] + ` (= \[\]|\().*?\n\t?)([})]\n)`)
		overlay[line[4]] = write(line[4], table.ReplaceAll([]byte(read(t, line[4])), []byte("${1}"+line[1]+"\n${3}")))
	}
	if len(overlay) != 2*recipes {
		t.Fatalf("the page should give %d files and %d lines: %v", recipes, recipes, overlay)
	}
	text, _ := json.Marshal(map[string]map[string]string{"Replace": overlay})
	run(t, testenv.Root(), testenv.Program(t, "go"), "build", "-ldflags=-s -w", "-overlay", write("overlay.json", text), "-o", dir, "./cmd/surfmove")

	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	var printed string
	for _, commands := range recipeCommands.FindAllStringSubmatch(page, -1) {
		printed += run(t, dir, shell, "-ec", commands[1])
	}
	for _, want := range []string{`diagonal`, `linear with`, `(?m)^first +more +[\d.]+%`, `objective +6\n`} {
		if !regexp.MustCompile(want).MatchString(printed) {
			t.Errorf("the commands do not print %s:\n%s", want, printed)
		}
	}
}
