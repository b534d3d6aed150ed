package cli

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

type outcome struct {
	code           int
	stdout, stderr string
}

func runWithInput(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	code := Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// mustRun runs a command line that must succeed.
func mustRun(t *testing.T, args ...string) outcome {
	t.Helper()
	out := runWithInput(t, "", args...)
	if out.code != exitDone {
		t.Fatalf("%v: exit code %d\n%s", args, out.code, out.stderr)
	}
	return out
}

// mustFail runs a command line that must end with the code, and with a message that holds want.
func mustFail(t *testing.T, code int, want string, args ...string) {
	t.Helper()
	if out := runWithInput(t, "", args...); out.code != code || !strings.Contains(out.stderr, want) {
		t.Errorf("%v: exit code %d and %q, want %d and %q", args, out.code, out.stderr, code, want)
	}
}

// runJSON runs a command line with --json and decodes its result.
func runJSON[T any](t *testing.T, args ...string) T {
	t.Helper()
	var result T
	out := mustRun(t, append(args, "--json")...)
	if err := json.Unmarshal([]byte(out.stdout), &result); err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out.stdout)
	}
	return result
}

func TestUsageErrors(t *testing.T) {
	mustFail(t, exitUsage, "unknown flag", "--no-such-flag")
	mustFail(t, exitUsage, "unknown command", "no-such-command")
}

func TestEveryHelpHasAnExample(t *testing.T) {
	for _, cmd := range newRoot().Commands() {
		if help := mustRun(t, cmd.Name(), "--help").stdout; !strings.Contains(help, "Examples:\n") {
			t.Errorf("%s --help has no example", cmd.Name())
		}
	}
}
