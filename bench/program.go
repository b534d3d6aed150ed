package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/surface"
)

// A program is the path of a build of surfmove.
type program string

// onOneCore keeps the garbage collector, too, off a second core.
var onOneCore = []string{"GOMAXPROCS=1"}

func (r *run) build(source, name string) program {
	path := filepath.Join(r.dir, name)
	r.command([]string{"CGO_ENABLED=0"}, "go", "build", "-C", source, "-buildvcs=false", "-o", path, "./cmd/surfmove")
	return program(path)
}

func (r *run) currentProgram() program {
	if r.current == "" {
		r.current = r.build(".", "surfmove")
	}
	return r.current
}

var releaseLine = regexp.MustCompile(`(?m)^releases=\(([0-9a-f]{40})`)

// releasedProgram builds the oldest commit that .ci/api names. ok is false after an error, or if git does not have it.
func (r *run) releasedProgram() (_ program, ok bool) {
	if r.released != "" {
		return r.released, r.err == nil
	}
	script, err := os.ReadFile(".ci/api")
	r.check(err)
	match := releaseLine.FindSubmatch(script)
	if match == nil {
		r.check(errors.New(".ci/api names no release"))
		return "", false
	}
	commit, source := string(match[1]), filepath.Join(r.dir, "release")
	if _, err := output(r.ctx, nil, "git", "cat-file", "-e", commit+"^{commit}"); err != nil {
		r.note(fmt.Sprintf("There is no git history with the release, commit %.7s, so the rows against it are left out.", commit))
		return "", false
	}
	r.check(os.Mkdir(source, 0o700))
	r.command(nil, "git", "archive", "-o", source+".tar", commit)
	r.command(nil, "tar", "-xf", source+".tar", "-C", source)
	r.released = r.build(source, "surfmove-release")
	r.note(fmt.Sprintf("The release is commit %.7s.", commit))
	return r.released, r.err == nil
}

// An evalOutput is what both builds print for eval --json.
type evalOutput struct {
	Problems  int
	Policies  map[string]evaluate.Figures
	Decodings map[surface.Decoding]evaluate.Figures
	// seconds is for the whole command.
	seconds float64
}

func (r *run) evaluate(p program, args ...string) (e evalOutput) {
	start := time.Now()
	out := r.command(onOneCore, string(p), append([]string{"eval", "--threads=1", "--json"}, args...)...)
	e.seconds = time.Since(start).Seconds()
	if r.err == nil {
		r.check(json.Unmarshal(out, &e))
	}
	if !(e.Policies["network"].MicrosPerStep > 0) {
		r.check(fmt.Errorf("%s eval %v gave no figures for the network", p, args))
	}
	return e
}
