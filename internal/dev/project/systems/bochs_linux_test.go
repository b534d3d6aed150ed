//go:build systems

package systems

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/nn/kernel"
)

// guestLimit is far more than the guest needs, which is about half a minute.
const guestLimit = 10 * time.Minute

var (
	avx512Register = regexp.MustCompile(`\b(Z\d+|K[0-7]|[XY](1[6-9]|[23]\d))\b`)
	avx512Subtest  = regexp.MustCompile(`--- (PASS|SKIP): \S+/avx512\b`)
)

// QEMU has no AVX-512. A package with such assembly must test it in subtests named avx512, which show
// that the guest's processor was found to have it.
func TestAVX512(t *testing.T) {
	if slices.Contains(kernel.Levels(), kernel.AVX512) {
		t.Skip("skipped: this processor has AVX-512, so the ordinary tests run those kernels (GODEBUG=cpu.avx512f=off forces Bochs)")
	}
	g := newGuest(t)
	packages := avx512Packages(t)
	for i, path := range packages {
		linuxAMD64.goTool(t, "test", "-c", "-vet=off", "-tags=nocuda", "-ldflags=-s -w", "-o", filepath.Join(g.root, testProgram(i)), path)
	}
	console := g.run(t)
	for i, path := range packages {
		_, out, _ := strings.Cut(console, "guest: running /"+testProgram(i))
		out, _, _ = strings.Cut(out, "guest: running")
		outcomes := map[string]int{}
		for _, subtest := range avx512Subtest.FindAllStringSubmatch(out, -1) {
			outcomes[subtest[1]]++
		}
		switch {
		case !strings.Contains(out, "guest: passed"):
			t.Errorf("the tests of %s did not pass under Bochs. The guest printed:\n%s", path, console)
		case outcomes["PASS"] == 0 || outcomes["SKIP"] > 0:
			t.Errorf("%s has AVX-512 assembly, but %d subtests named avx512 ran under Bochs, and %d skipped:\n%s", path, outcomes["PASS"], outcomes["SKIP"], out)
		default:
			t.Logf("%s: %d tests of AVX-512 passed under Bochs", path, outcomes["PASS"])
		}
	}
}

func testProgram(i int) string { return fmt.Sprint(i, ".test") }

var linuxAMD64 = system{env: []string{"GOOS=linux", "GOARCH=amd64", "GOAMD64=v1"}}

// avx512Packages lists the packages whose assembly names a register that only AVX-512 has.
func avx512Packages(t *testing.T) (packages []string) {
	const format = `{{range .SFiles}}{{$.ImportPath}} {{$.Dir}}/{{.}}{{"\n"}}{{end}}`
	for line := range strings.Lines(linuxAMD64.goTool(t, "list", "-f", format, "./...")) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		assembly, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if avx512Register.Match(assembly) {
			packages = append(packages, path)
		}
	}
	if len(packages) == 0 {
		t.Fatal("no package seems to have AVX-512 assembly")
	}
	return slices.Compact(packages)
}

// A guest is a Linux machine in Bochs, which boots from a CD and runs the programs /*.test.
type guest struct {
	bochs, cpio, genisoimage string
	// dir holds Bochs's files, cd those of the CD, and root those of the guest.
	dir, cd, root string
}

func newGuest(t *testing.T) guest {
	g := guest{testenv.Program(t, "bochs"), testenv.Program(t, "cpio"), testenv.Program(t, "genisoimage"), t.TempDir(), t.TempDir(), t.TempDir()}
	for _, file := range []struct{ name, source, what string }{
		{"vmlinuz", os.Getenv("SURFMOVE_TEST_LINUX"), "a Linux kernel (export SURFMOVE_TEST_LINUX=$(.ci/linux))"},
		{"isolinux.bin", "/usr/lib/ISOLINUX/isolinux.bin", "Debian's isolinux"},
		{"ldlinux.c32", "/usr/lib/syslinux/modules/bios/ldlinux.c32", "Debian's syslinux-common"},
		{"isolinux.cfg", "testdata/bochs/isolinux.cfg", "its own testdata"},
	} {
		content, err := os.ReadFile(file.source)
		if err != nil {
			testenv.Missing(t, file.what)
		}
		if err := os.WriteFile(filepath.Join(g.cd, file.name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	linuxAMD64.goTool(t, "build", "-ldflags=-s -w", "-o", filepath.Join(g.root, "init"), "./internal/dev/project/systems/testdata/bochs/init")
	return g
}

// run returns what the guest printed before it stopped.
func (g guest) run(t *testing.T) string {
	succeed(t, system{}.command(g.root, "sh", "-ec", `ls | "$0" --create --format=newc >"$1"`, g.cpio, filepath.Join(g.cd, "initrd")))
	succeed(t, system{}.command(g.dir, g.genisoimage, "-b", "isolinux.bin", "-no-emul-boot", "-boot-load-size", "4", "-boot-info-table", "-o", "guest.iso", g.cd))
	// Debian's build starts in its debugger.
	if err := os.WriteFile(filepath.Join(g.dir, "debugger"), []byte("continue\nquit\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	settings, err := filepath.Abs("testdata/bochs/bochsrc")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), guestLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, g.bochs, "-f", settings, "-rc", "debugger")
	cmd.Dir, cmd.Env = g.dir, append(os.Environ(), "TERM=vt100")
	// Bochs outlives SIGTERM, and so would outlive a test that was stopped.
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	out, err := cmd.CombinedOutput() // it ends with an error even when all is well
	console, _ := os.ReadFile(filepath.Join(g.dir, "console.txt"))
	log, _ := os.ReadFile(filepath.Join(g.dir, "bochs.log"))
	switch {
	case ctx.Err() != nil:
		t.Fatalf("Bochs was stopped after %v. The guest had printed:\n%s", guestLimit, console)
	case !strings.Contains(string(console), "guest: running"):
		t.Fatalf("Linux did not boot in Bochs (%v):\n%s\n%s\n%s", err, out, log, console)
	}
	return string(console)
}
