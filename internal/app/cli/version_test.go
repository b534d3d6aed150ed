package cli

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestTheVersionSaysHowToRecordACommit(t *testing.T) {
	// Go records no commit in a test's program.
	got := mustRun(t, "--version").stdout
	advice := regexp.MustCompile("no commit recorded: `go install (.*)`").FindStringSubmatch(got)
	if advice == nil {
		t.Fatalf("--version prints %q", got)
	}
	// go list finds the same package as go install, without building it or asking Git.
	list := exec.Command(testenv.Program(t, "go"), append([]string{"list", "-f={{.Name}}"}, strings.Fields(strings.Replace(advice[1], "-buildvcs=true", "", 1))...)...)
	list.Dir = testenv.Root()
	if out, err := list.CombinedOutput(); err != nil || strings.TrimSpace(string(out)) != "main" {
		t.Errorf("in a clone, `go install %s` finds no program: %s", advice[1], out)
	}
}
