package cli

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"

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
		flag.Value = &singleValue{Value: flag.Value}
	}
	cmd.Flags().VisitAll(guard)
	cmd.PersistentFlags().VisitAll(guard)
	for _, sub := range cmd.Commands() {
		makeFlagsStrict(sub)
	}
}

// isList reports whether repeating the flag adds to its value.
func isList(flag *pflag.Flag) bool {
	_, isSlice := flag.Value.(pflag.SliceValue)
	return isSlice || flag.Value.Type() == "list"
}

// singleValue mends two habits of pflag: a repeated flag drops its first value, and 010 is octal.
type singleValue struct {
	pflag.Value
	given bool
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
	case v.given && v.String() != before:
		return fmt.Errorf("it takes one value, and was already given %q", before)
	}
	v.given = true
	return nil
}
