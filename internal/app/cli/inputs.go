package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/managed"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/lp/mtx"
)

// claimOutput reserves a file that the user named, before the work that fills it. The caller defers
// Release, and writes the file with atomicfile.Write. Even force never replaces one of the command's
// own inputs. An empty path claims nothing.
func claimOutput(path string, force bool, inputs ...string) (*atomicfile.Claimed, error) {
	if path == "" {
		return nil, nil
	}
	if err := checkOutputName(path, inputs...); err != nil {
		return nil, err
	}
	return atomicfile.Claim(path, force)
}

// checkOutputName refuses "-", and a file that is one of the inputs.
func checkOutputName(path string, inputs ...string) error {
	if path == "-" {
		return usagef(`"-" would be standard output, which carries the command's result: give a name (./- for a file called "-")`)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil // writing says what is wrong with that
	}
	for _, input := range inputs {
		isPath := func(name string) bool { return filepath.Base(name) == filepath.Base(path) && samePath(name, path) }
		if !exists(path) && slices.ContainsFunc(mtx.Companions(input), isPath) {
			return fmt.Errorf("%s would become a part of %s, which is one of this command's inputs: choose another file to write", path, input)
		}
	}
	return checkNotInputs([]string{path}, inputs)
}

// checkNotInputs refuses to replace a file that is read for one of the inputs, under whatever name.
func checkNotInputs(outputs, inputs []string) error {
	if !slices.ContainsFunc(outputs, exists) {
		return nil
	}
	var files []string
	for _, input := range inputs {
		if input == "-" {
			input = "/dev/stdin" // leads to the file that the shell has opened, where there is one
		}
		shards, _ := dataset.Paths(input) // none if it is no folder
		files = append(append(append(files, input), shards...), mtx.Companions(input)...)
	}
	if path := managed.FindHolder(outputs, files); path != "" {
		return fmt.Errorf("%s is one of this command's inputs: choose another place to write", path)
	}
	return nil
}

var shellWord = regexp.MustCompile(`"[^"]*"|'[^']*'|(\\ |[^\s"'=<>|;&()])+`)

// commandFiles returns the words of a shell command. Any of them may name its script or its weights.
func commandFiles(command string) []string {
	words := shellWord.FindAllString(command, -1)
	for i, word := range words {
		words[i] = strings.ReplaceAll(strings.Trim(word, `"'`), `\ `, " ")
	}
	return words
}

// samePath reports whether two names, whose files need not exist, lead to one place.
func samePath(a, b string) bool { return atomicfile.Destination(a) == atomicfile.Destination(b) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
