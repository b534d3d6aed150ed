package version

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"
)

func ExampleProgram() {
	fmt.Println(Program{Version: "0.2.0", Commit: "0a1b2c", Modified: true})
	// Output: 0.2.0, commit 0a1b2c with changes
}

func TestTheCommitIsOursAlone(t *testing.T) {
	settings := []debug.BuildSetting{{Key: "vcs.revision", Value: "0a1b2c"}, {Key: "vcs.modified", Value: "true"}}
	downloaded := debug.Module{Path: module, Version: "v0.2.1-0.20260102030405-0123456789ab"}
	importer := debug.Module{Path: "example.org/paper", Version: "v0.0.0-20260102030405-ffffffffffff"}
	for name, c := range map[string]struct {
		info debug.BuildInfo
		want Program
	}{
		"a clone":    {debug.BuildInfo{Main: downloaded, Settings: settings}, Program{number, "0a1b2c", true}},
		"a download": {debug.BuildInfo{Main: downloaded}, Program{number, "0123456789ab", false}},
		"a library":  {debug.BuildInfo{Main: importer, Deps: []*debug.Module{&downloaded}, Settings: settings}, Program{number, "0123456789ab", false}},
		"a copy":     {debug.BuildInfo{Main: debug.Module{Path: module, Version: "(devel)"}}, Program{Version: number}},
	} {
		if got := programOf(&c.info); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestEveryFileStatesOneVersion(t *testing.T) {
	for path, line := range map[string]string{
		"pyproject.toml": "version = %q", "CITATION.cff": "version: %s", "python/surfmove/__init__.py": "__version__ = %q",
	} {
		text, err := os.ReadFile("../../" + path)
		if want := fmt.Sprintf("\n"+line, number); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s lacks the line %q (%v)", path, want, err)
		}
	}
}
