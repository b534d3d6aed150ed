//go:build systems

// Package systems runs builds for other processors and for Windows, under QEMU, Bochs and Wine. Each takes
// minutes to compile, so the tests need the tag "systems".
package systems

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

// A system builds programs for one target, and runs them here.
type system struct {
	// env goes to the compiler and to the program.
	env []string
	// emulator stands before the program's name, unless it is empty.
	emulator string
}

func arm64(t *testing.T) system {
	return system{[]string{"GOARCH=arm64", "QEMU_LD_PREFIX=/usr/aarch64-linux-gnu"}, testenv.Program(t, "qemu-aarch64")}
}

// windows makes a Wine prefix of the test's own.
func windows(t *testing.T) system {
	prefix := t.TempDir()
	s := system{[]string{"GOOS=windows", "WINEPREFIX=" + prefix, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml=", "LC_ALL=C.UTF-8"}, testenv.Program(t, "wine")}
	server := testenv.Program(t, "wineserver")
	t.Cleanup(func() {
		for _, flag := range []string{"--kill", "--wait"} {
			_ = s.command("", server, flag).Run() // it may have ended by itself
		}
	})
	// Wine's services would hold the first command's output open, so they start here, without one.
	for _, start := range [][]string{{server, "--persistent"}, {s.emulator, "wineboot", "--init"}} {
		if err := s.command("", start...).Run(); err != nil {
			t.Fatalf("%v: %v", start, err)
		}
	}
	compileDLL(t, filepath.Join(prefix, "drive_c", "windows", "system32", "bcryptprimitives.dll"), "testdata/prng.c")
	return s
}

func compileDLL(t *testing.T, path string, inputs ...string) {
	t.Helper()
	succeed(t, exec.Command(testenv.Program(t, "x86_64-w64-mingw32-gcc"), append([]string{"-Wall", "-Wextra", "-Werror", "-shared", "-o", path}, inputs...)...))
}

func (s system) command(dir string, words ...string) *exec.Cmd {
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Env = dir, append(append(os.Environ(), "CGO_ENABLED=0"), s.env...)
	return cmd
}

// goTool runs the go command for this system, in the repository.
func (s system) goTool(t *testing.T, args ...string) string {
	t.Helper()
	return succeed(t, s.command(testenv.Root(), append([]string{testenv.Program(t, "go")}, args...)...))
}

// A program makes the command that runs surfmove in dir.
type program func(dir string, args ...string) *exec.Cmd

func (s system) build(t *testing.T) program {
	path := filepath.Join(t.TempDir(), "surfmove.exe")
	s.goTool(t, "build", "-o", path, "./cmd/surfmove")
	return func(dir string, args ...string) *exec.Cmd {
		if s.emulator == "" {
			return s.command(dir, append([]string{path}, args...)...)
		}
		return s.command(dir, append([]string{s.emulator, path}, args...)...)
	}
}

// succeed returns all that cmd prints.
func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, out)
	}
	return string(out)
}

func wantOutput(t *testing.T, cmd *exec.Cmd, want string) {
	t.Helper()
	if out := succeed(t, cmd); !strings.Contains(out, want) {
		t.Errorf("%v does not say %q:\n%s", cmd.Args, want, out)
	}
}

func examples() string { return filepath.Join(testenv.Root(), "datasets", "examples") }
