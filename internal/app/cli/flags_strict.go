package cli

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// makeFlagsStrict guards every single-valued flag of cmd and of the commands below it.
func makeFlagsStrict(cmd *cobra.Command) {
	guard := func(flag *pflag.Flag) {
		if _, done := flag.Value.(*singleValue); done || isList(flag) {
			return
		}
		if flag.DefValue == "0s" {
			flag.DefValue = "0" // help hides this zero only for pflag's own type
		}
		flag.Value = &singleValue{Value: flag.Value, cmd: cmd, name: flag.Name, isPath: namesPath(flag)}
	}
	cmd.Flags().VisitAll(guard)
	cmd.PersistentFlags().VisitAll(guard)
	for _, sub := range cmd.Commands() {
		makeFlagsStrict(sub)
	}
}

// detachedValue explains a command line such as --floor false, in which pflag takes the switch for
// true and its value for a file. It returns nil for any other.
func detachedValue(cmd *cobra.Command, args []string) error {
	for i := 1; i < len(args); i++ {
		name, isFlag := strings.CutPrefix(args[i-1], "--")
		flag := cmd.Flags().Lookup(name)
		if !isFlag || flag == nil || flag.NoOptDefVal == "" || !truthValues.MatchString(args[i]) {
			continue
		}
		if _, err := os.Lstat(args[i]); err != nil {
			return usagef("--%s takes its value after an equals sign: write --%[1]s=%s", name, args[i])
		}
	}
	return nil
}

var truthValues = regexp.MustCompile(`^(?i)(true|false)(,(true|false))?$`)

// isList reports whether repeating the flag adds to its value.
func isList(flag *pflag.Flag) bool {
	_, isSlice := flag.Value.(pflag.SliceValue)
	return isSlice || flag.Value.Type() == "list"
}

// namesPath reports whether the flag's value is a file, a folder, a model or a program, as its help says.
func namesPath(flag *pflag.Flag) bool {
	placeholder, _ := pflag.UnquoteUsage(flag)
	return slices.Contains([]string{"file", "folder", "model", "dataset", "command"}, placeholder) || flag.Name == "model"
}

// singleValue mends two habits of pflag: 010 is octal, and a repeated flag silently drops its first
// value. Scripts override a setting that way, so that gets a warning. A dropped path would be an
// input not read or an output not written, so that is refused.
type singleValue struct {
	pflag.Value
	cmd           *cobra.Command
	name          string
	isPath, given bool
}

var (
	integerType  = regexp.MustCompile(`^u?int\d*$`)
	leadingZeros = regexp.MustCompile(`^([+-]?)0[0_]*(\d)`)
)

func (v *singleValue) Set(s string) error {
	isInteger := integerType.MatchString(v.Type())
	if isInteger {
		s = leadingZeros.ReplaceAllString(s, "$1$2")
	}
	before := v.String()
	err := v.Value.Set(s)
	switch {
	case isInteger && errors.Is(err, strconv.ErrRange):
		return errors.New("the number is out of range")
	case isInteger && errors.Is(err, strconv.ErrSyntax) && v.Type()[0] == 'u':
		return errors.New("give a whole number in digits, 0 or more")
	case isInteger && errors.Is(err, strconv.ErrSyntax):
		return errors.New("give a whole number in digits")
	case err != nil:
		return err
	case v.given && v.String() != before && v.isPath:
		return fmt.Errorf("it takes one value, and was already given %q", before)
	case v.given && v.String() != before:
		warn(v.cmd, fmt.Sprintf("--%s is given more than once: %q replaces %q", v.name, v.String(), before))
	}
	v.given = true
	return nil
}
