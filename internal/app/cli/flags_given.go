package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagStyle is a way to write a flag that has a value.
type flagStyle int

const (
	// spaced is "--name a,b", as people type it.
	spaced flagStyle = iota
	// joined is "--name=a --name=b", one word for each value, as a script passes it on.
	joined
)

// flagWords returns the arguments that would set cmd's flags again, leaving out the named ones.
func flagWords(cmd *cobra.Command, style flagStyle, without ...string) (words []string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains(without, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		// An array, such as of file names, is not split at commas.
		if style == spaced && flag.Value.Type() != "stringArray" {
			values = []string{strings.Join(values, ",")}
		}
		for _, value := range values {
			switch {
			case style == spaced && flag.NoOptDefVal == "":
				words = append(words, "--"+flag.Name, value)
			case style == spaced && value == flag.NoOptDefVal:
				words = append(words, "--"+flag.Name)
			default:
				words = append(words, "--"+flag.Name+"="+value)
			}
		}
	})
	return words
}
