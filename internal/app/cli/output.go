package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

func wantsJSON(cmd *cobra.Command) bool {
	on, _ := cmd.Flags().GetBool("json") // the root defines it for every command
	return on
}

// resultWriter is standard output. It remembers its first error, which Run reports at the end.
type resultWriter struct {
	w   io.Writer
	err error
	// warnings are those that the command has given so far, for its JSON.
	warnings []string
	warning  sync.Mutex
}

func (r *resultWriter) Write(p []byte) (int, error) {
	n, err := r.w.Write(p)
	if err != nil && r.err == nil {
		r.err = fmt.Errorf("the result could not be printed: %w", err)
	}
	return n, err
}

// emit prints a command's result: as one JSON object under --json, with all that warn was given under
// "warnings", and otherwise through text, whose tab-separated cells are aligned. A closed or full
// standard output is no error here, so that the command goes on to write its files. It fails the
// command afterwards.
func emit[T any](cmd *cobra.Command, result T, text func(w io.Writer)) error {
	var out bytes.Buffer
	var err error
	if wantsJSON(cmd) {
		err = encodeResult(&out, result, cmd.OutOrStdout().(*resultWriter).warnings)
	} else {
		table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
		text(table)
		err = table.Flush()
	}
	_, _ = out.WriteTo(cmd.OutOrStdout()) // resultWriter keeps the error
	return err
}

// encodeResult writes the members of result, and then the warnings, as one object.
func encodeResult[T any](out *bytes.Buffer, result T, warnings []string) error {
	var object bytes.Buffer
	encoder := json.NewEncoder(&object)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(result); err != nil {
		return err
	}
	if len(warnings) > 0 {
		object.Truncate(object.Len() - len("}\n"))
		object.WriteString(`,"warnings":`)
		_ = encoder.Encode(warnings) // strings cannot fail
		object.WriteString("}\n")
	}
	return json.Indent(out, object.Bytes(), "", "  ")
}

// notef prints a line of progress to standard error.
func notef(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), format+"\n", args...)
}

// warn prints warnings to standard error, and keeps them for emit. It is safe for concurrent use.
func warn(cmd *cobra.Command, warnings ...string) {
	out := cmd.OutOrStdout().(*resultWriter)
	out.warning.Lock()
	defer out.warning.Unlock()
	for _, w := range warnings {
		w = forCaller(cmd, w)
		out.warnings = append(out.warnings, w)
		notef(cmd, "warning: %s", printable(w))
	}
}

// printable quotes a user's text if it holds characters that would steer a terminal or a table.
func printable(s string) string {
	if strings.ContainsFunc(s, unicode.IsControl) {
		return strconv.Quote(s)
	}
	return s
}

// newBar returns a progress bar on standard error, which shows only on a terminal. It is safe for
// concurrent use. A total of −1 is unknown. Finish clears it.
func newBar(cmd *cobra.Command, total int, what string) *progressbar.ProgressBar {
	f, isFile := cmd.ErrOrStderr().(*os.File)
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(cmd.ErrOrStderr()),
		progressbar.OptionSetVisibility(isFile && term.IsTerminal(int(f.Fd()))),
		progressbar.OptionSetDescription(what),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
}

// newProgress returns a function that shows a bar, for work whose total is known only once it has
// begun, and one that clears the bar. Their calls must not overlap.
func newProgress(cmd *cobra.Command, what string) (progress func(done, total int), finish func()) {
	var bar *progressbar.ProgressBar
	progress = func(done, total int) {
		if bar == nil {
			bar = newBar(cmd, max(total, 1), what)
		}
		_ = bar.Set(done)
	}
	return progress, func() {
		if bar != nil {
			_ = bar.Finish()
			bar = nil
		}
	}
}
