package cli

import (
	"os"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
)

// keywordsVariable is set by the Python package, whose users give keyword arguments in place of flags.
const keywordsVariable = "SURFMOVE_KEYWORDS"

// The advice of a command that takes its files as arguments.
const (
	nameTheFiles = "name the files to walk, or a --family"
	nameTheLP    = "give that LP's file, with --instances or --vary"
)

// flagMention matches a quoted text, which is the user's own, or else a flag with its value if that is plain to see.
var flagMention = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|(^|[ (])--([a-z][a-z-]*)(=[^ ]*[^ ,.;:)]| \d+\b)?`)

// forCaller words an error or a warning in the terms of whoever runs the command.
func forCaller(cmd *cobra.Command, message string) string {
	message = withFlags(message)
	if os.Getenv(keywordsVariable) == "" {
		return message
	}
	message = strings.ReplaceAll(message, nameTheFiles, "give the problems to walk as `from_`")
	message = strings.ReplaceAll(message, nameTheLP, "give other instances of it as `from_`")
	return flagMention.ReplaceAllStringFunc(message, func(mention string) string {
		parts := flagMention.FindStringSubmatch(mention)
		flag := cmd.Flags().Lookup(parts[2])
		if flag == nil {
			return mention
		}
		keyword, value := strings.ReplaceAll(flag.Name, "-", "_"), parts[3]
		if keyword == "from" {
			keyword = "from_"
		}
		switch {
		case value == "=false":
			value = "=False"
		case value == "=true", value == "" && flag.Value.Type() == "bool":
			value = "=True"
		case strings.HasPrefix(value, "="):
			value = `="` + value[1:] + `"`
		case value != "":
			value = "=" + value[1:]
		}
		return parts[1] + "`" + keyword + value + "`"
	})
}
