// Package cli holds the flags and the printing of the surfmove commands.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitDone      = 0
	exitFailure   = 1
	exitUsage     = 2
	exitNoVerdict = 3
)

// exitError is an error with an exit code other than exitFailure.
type exitError struct {
	error
	code int
}

// usagef reports flags or arguments that do not go together.
func usagef(format string, args ...any) error {
	return exitError{fmt.Errorf(format, args...), exitUsage}
}

var commands []func() *cobra.Command

// register adds a command. Each command's file calls it from init.
func register(newCommand func() *cobra.Command) { commands = append(commands, newCommand) }

// Main runs the program and exits. A prefix makes it one command's own program. The first SIGINT or
// SIGTERM cancels the command's context, and a second one kills it.
func Main(prefix ...string) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	// A closed pipe must not kill a command that has files to write. Unlike Ignore, Notify leaves the
	// signal as it was for the programs that we start.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	os.Exit(Run(ctx, append(prefix, os.Args[1:]...), os.Stdin, os.Stdout, os.Stderr))
}

// Run runs one command line and returns its exit code.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	makeFlagsStrict(root)
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	out := &resultWriter{w: stdout}
	root.SetOut(out)
	root.SetErr(stderr)
	// Whatever fails before a command's own code runs is a matter of usage.
	code := exitUsage
	for _, sub := range root.Commands() {
		run := sub.RunE
		sub.RunE = func(cmd *cobra.Command, args []string) error {
			code = exitFailure
			return run(cmd, args)
		}
	}

	cmd, err := root.ExecuteContextC(ctx)
	if err == nil && out.err != nil {
		err, code = out.err, exitFailure
	}
	if err == nil {
		return exitDone
	}
	err = cmp.Or(detachedValue(cmd, args), err)
	if exit, ok := errors.AsType[exitError](err); ok {
		code = exit.code
	}
	if errors.Is(err, context.Canceled) && err.Error() == context.Canceled.Error() {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(stderr, "%s: %s\n", cmd.CommandPath(), forCaller(cmd, err.Error()))
	if code == exitUsage {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	}
	return code
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "surfmove",
		Short: "The surface movement method of linear programming: datasets, networks and their evaluation",
		Example: `  surfmove demo
  surfmove gen --family sphere --dim 4 --field cube --density 5 --problems 100000 --out data
  surfmove train --data data --out model.safetensors
  surfmove eval --model model.safetensors`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().Bool("json", false, "print the result as JSON on standard output")
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	return root
}
