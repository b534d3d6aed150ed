package main

import (
	"debug/buildinfo"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func committed(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(), fileName))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheCommittedNoticesAreCurrent(t *testing.T) {
	testenv.Program(t, "go")
	text, err := notices(testenv.Root())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		testenv.Missing(t, "a Go with its licence files, which some systems' packages move: "+err.Error())
	case err != nil:
		t.Fatal(err)
	case text != committed(t):
		t.Errorf("%s is stale: run `go generate ./internal/dev/notices`, and read the new terms", fileName)
	}
}

func TestTheNoticesCoverTheProgramsModulesAndFonts(t *testing.T) {
	info, err := buildinfo.ReadFile(testenv.Binary(t))
	if err != nil || len(info.Deps) == 0 {
		t.Fatalf("the program lists no modules: %v", err)
	}
	wanted := []string{"\nGo: LICENSE\n", "SIL OPEN FONT LICENSE", "Bigelow & Holmes", "XFree86", "The FreeType Project LICENSE", "Cephes-LICENSE"}
	for _, module := range info.Deps {
		wanted = append(wanted, "\n"+module.Path+" "+module.Version+": ")
	}
	text := committed(t)
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%s lacks %q", fileName, want)
		}
	}
}
