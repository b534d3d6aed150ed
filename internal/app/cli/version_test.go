package cli

import (
	"os/exec"
	"regexp"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestTheVersionNamesAKnownCommit(t *testing.T) {
	build := func(version, modified string) *debug.BuildInfo {
		return &debug.BuildInfo{Main: debug.Module{Version: version}, Settings: []debug.BuildSetting{
			{Key: "vcs.revision", Value: "0a1b2c"}, {Key: "vcs.modified", Value: modified},
		}}
	}
	for want, info := range map[string]*debug.BuildInfo{
		"v0.2.0":                              build("v0.2.0", "false"),
		"(devel), commit 0a1b2c":              build("(devel)", "false"),
		"(devel), commit 0a1b2c with changes": build("", "true"),
	} {
		if got := version(info); got != want {
			t.Errorf("the version is %q, want %q", got, want)
		}
	}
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
