package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/surfmove/surfmove/internal/dev/testenv"
)

func TestEveryWholeNumberIsDecimal(t *testing.T) {
	root, tried := newRoot(), 0
	makeFlagsStrict(root)
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(flag.Value.Type(), "int") {
				return
			}
			tried++
			if err := flag.Value.Set("010"); err != nil || strings.Trim(flag.Value.String(), "[]") != "10" {
				t.Errorf("%s --%s 010 gives %v, %v", cmd.Name(), flag.Name, flag.Value, err)
			}
		})
	}
	if tried == 0 {
		t.Error("no flag was tried")
	}
	for text, want := range map[string]int{"010": 10, "009": 9, "+08": 8, "0x10": 16, "1_0": 10} {
		if made := runJSON[genResult](t, "gen", "--dim", "03", "--seed", "00", "--problems", text, "--out", t.TempDir()); made.Problems != want {
			t.Errorf("--problems %s gives %d", text, made.Problems)
		}
	}
	mustFail(t, exitUsage, "whole number", "gen", "--problems", "1e6")
}

func TestARepeatedFlagNeverDropsAValueSilently(t *testing.T) {
	values := map[string][2]string{"string": {"faces", "lift"}, "int": {"3", "5"}, "uint64": {"3", "5"}, "float64": {"1", "2"}, "duration": {"1s", "2s"}, "bool": {"true", "false"}}
	paths := []string{"model", "from", "out", "report", "start", "path", "png", "changes", "checkpoint"}
	for _, cmd := range newRoot().Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			two, isSingle := values[flag.Value.Type()]
			if !isSingle {
				return
			}
			out := runWithInput(t, "", cmd.Name(), "--"+flag.Name+"="+two[0], "--"+flag.Name+"="+two[1], "--help")
			named := strings.Contains(out.stderr, two[0]) && strings.Contains(out.stderr, two[1])
			if isPath := slices.Contains(paths, flag.Name) || namesPath(flag); !named || isPath != (out.code == exitUsage) {
				t.Errorf("%s --%s: exit code %d and %q", cmd.Name(), flag.Name, out.code, out.stderr)
			}
		})
	}
	if made := runJSON[genResult](t, "gen", "--dim", "3", "--problems", "4", "--problems", "6", "--out", t.TempDir()); made.Problems != 6 {
		t.Errorf("the last value does not win: %+v", made)
	}
	dir := t.TempDir()
	out := mustRun(t, "gen", "--dim", "3", "--dim", "3-3", "--problems", "4", "--problems", "04", "--family", "sphere", "--family", "sparse", "--out", dir, "--out", dir)
	if s := runJSON[datasetSummary](t, "inspect", dir); len(s.Generator.Families) != 2 || out.stderr != "" {
		t.Errorf("lists and equal values give %v and %q", s.Generator.Families, out.stderr)
	}
}

func TestFlagWordsSetTheSameFlagsAgain(t *testing.T) {
	parsed := func(words []string) *cobra.Command {
		cmd := newGenCommand()
		makeFlagsStrict(cmd)
		if err := cmd.ParseFlags(words); err != nil {
			t.Fatal(err)
		}
		return cmd
	}
	cmd := parsed([]string{"--from", "a,b.mps", "--from", "-c", "--only", "1,2", "--mps", "--finish=false", "--seed", "010", "--force"})
	want := []string{"--from=a,b.mps", "--from=-c", "--only=1", "--only=2", "--mps=true", "--finish=false", "--seed=10"}
	for _, style := range []flagStyle{spaced, joined} {
		if got := flagWords(parsed(flagWords(cmd, style, "force")), joined); !slices.Equal(got, want) {
			t.Errorf("style %d gives %q", style, got)
		}
	}
}

func TestADashIsNoFileToWrite(t *testing.T) {
	data, problem := filepath.Join(testenv.Root(), "datasets", "sample"), example("workshop.mps")
	t.Chdir(t.TempDir())
	for _, args := range [][]string{
		{"gen", "--dim", "3", "--out", "-"},
		{"gen", "--dim", "3", "--mps", "--out", "-"},
		{"inspect", data, "--png", "-"},
		{"solve", problem, "--path", "-"},
		{"train", "--data", data, "--out", "-"},
		{"export", "--model", "builtin", "--out", "-"},
		{"eval", "--model", "builtin", "--dim", "3", "--report", "-"},
		{"sweep", "--dim", "3", "--out", "-"},
		{"demo", "--out", "-"},
	} {
		mustFail(t, exitUsage, "standard output", args...)
	}
	if files := contents(t, "."); len(files) > 0 {
		t.Errorf("%d files were made", len(files))
	}
}

func TestAClosedStandardOutputCostsNoFile(t *testing.T) {
	needUnix(t)
	report := filepath.Join(t.TempDir(), "report.html")
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	_ = reader.Close()
	defer func() { _ = writer.Close() }()
	var stderr bytes.Buffer
	cmd := exec.Command(testenv.Binary(t), "eval", "--model", "builtin", "--dim", "3", "--problems", "5", "--report", report)
	cmd.Stdout, cmd.Stderr = writer, &stderr
	_ = cmd.Run()
	if _, err := os.Stat(report); err != nil || cmd.ProcessState.ExitCode() != exitFailure || !strings.Contains(stderr.String(), "could not be printed") {
		t.Errorf("%v, saying %q; the report: %v", cmd.ProcessState, stderr.String(), err)
	}
}

func TestASwitchWithItsValueApartIsExplained(t *testing.T) {
	t.Chdir(t.TempDir())
	mustFail(t, exitUsage, "write --all-decodings=false", "eval", "--model", "builtin", "--all-decodings", "false")
	mustFail(t, exitUsage, "write --rescue=False", "solve", "a.mps", "--model", "builtin", "--rescue", "False")
	mustFail(t, exitUsage, "write --floor=false,true", "sweep", "--dim", "3", "--floor", "false,true", "--out", "study")

	// Here the word is a flag's own value, and then a file.
	mustFail(t, exitFailure, "false", "eval", "--model", "false")
	if err := os.WriteFile("false", []byte("no problem"), 0o666); err != nil {
		t.Fatal(err)
	}
	mustFail(t, exitFailure, "false", "solve", "--maximize", "false")
}
