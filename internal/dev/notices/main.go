// Notices gathers the licences of all that is compiled into the program, on any system that is
// released. `go generate ./internal/dev/notices` rewrites the file that wheels and archives carry.
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

//go:generate go run . ../../..

const fileName = "THIRD_PARTY_NOTICES.txt"

// The FreeType License asks for the credit.
const preface = `The surfmove program contains Go's runtime and standard library, the modules named below, and the
Liberation, Go and X11 fixed fonts. Their licences follow, each under the files that hold its text.

This software is based in part on the work of the FreeType Team, and uses it under the FreeType License.
`

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|unlicense)([-_.].*)?$`)

// otherTerms are patterns for the terms that have no such name, within a module, by the package they cover.
var otherTerms = map[string]string{
	"github.com/golang/freetype/raster":        "licenses/ftl.txt",
	"golang.org/x/image/font/basicfont":        "font/testdata/fixed/README",
	"golang.org/x/image/font/gofont/goregular": "font/gofont/ttfs/README",
	"gonum.org/v1/gonum/mat":                   "THIRD_PARTY_LICENSES/*",
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: notices FOLDER, which is the project's")
	}
	text, err := notices(os.Args[1])
	if err == nil {
		err = atomicfile.ReplaceBytes(filepath.Join(os.Args[1], fileName), []byte(text))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// notices gives each text once, though many modules have the same.
func notices(root string) (string, error) {
	files, err := licenceFiles(root)
	if err != nil {
		return "", err
	}
	var texts []string
	titles := map[string][]string{}
	for _, title := range slices.Sorted(maps.Keys(files)) {
		data, err := os.ReadFile(files[title])
		if err != nil {
			return "", err
		}
		text := strings.Trim(strings.ToValidUTF8(strings.ReplaceAll(string(data), "\r\n", "\n"), "?"), "\n")
		if titles[text] == nil {
			texts = append(texts, text)
		}
		titles[text] = append(titles[text], title)
	}
	var out strings.Builder
	out.WriteString(preface)
	for _, text := range texts {
		fmt.Fprintf(&out, "\n%s\n%s\n%[1]s\n\n%[3]s\n", strings.Repeat("=", 100), strings.Join(titles[text], "\n"), text)
	}
	return out.String(), nil
}

// licenceFiles returns the path of each file by its title: the module, its version, and the file's place there.
func licenceFiles(root string) (map[string]string, error) {
	goRoot, err := runGo(root, nil, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, name := range []string{"LICENSE", "PATENTS"} {
		files["Go: "+name] = filepath.Join(strings.TrimSpace(goRoot), name)
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.ImportPath}}\t{{$.Dir}}\n{{end}}{{end}}"
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, machine := range []string{"amd64", "arm64"} {
			list, err := runGo(root, []string{"GOOS=" + system, "GOARCH=" + machine, "CGO_ENABLED=0"}, "list", "-deps", "-f", format, "./cmd/surfmove")
			if err != nil {
				return nil, err
			}
			for line := range strings.Lines(list) {
				cells := strings.Split(strings.TrimSpace(line), "\t")
				if err := addPackage(files, cells[0], cells[1], cells[2], cells[3]); err != nil {
					return nil, err
				}
			}
		}
	}
	return files, nil
}

// addPackage adds the licences in a package's folder, and in each above it within its module.
func addPackage(files map[string]string, module, moduleDir, importPath, dir string) error {
	var paths []string
	for ; len(dir) >= len(moduleDir); dir = filepath.Dir(dir) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return err
		}
		for _, e := range entries {
			if licenceName.MatchString(e.Name()) && !e.IsDir() && filepath.Ext(e.Name()) != ".go" {
				paths = append(paths, filepath.Join(dir, e.Name()))
			}
		}
	}
	if paths == nil {
		return fmt.Errorf("%s has no licence file, so it cannot be released", module)
	}
	if pattern := otherTerms[importPath]; pattern != "" {
		others, _ := filepath.Glob(filepath.Join(moduleDir, pattern))
		if others == nil {
			return fmt.Errorf("%s has no %s: find where those terms have gone", module, pattern)
		}
		paths = append(paths, others...)
	}
	for _, path := range paths {
		files[module+": "+filepath.ToSlash(path[len(moduleDir)+1:])] = path
	}
	return nil
}

func runGo(dir string, env []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return string(out), nil
}
