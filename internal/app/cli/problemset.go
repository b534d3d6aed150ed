package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/pkg/problems"
)

// sharesValue is the value of --vary.
type sharesValue struct{ problems.Shares }

func (v *sharesValue) Type() string { return "shares" }

func (v *sharesValue) Set(s string) (err error) {
	v.Shares, err = problems.ParseShares(s)
	return err
}

// setFlags choose the user's own problems: files, or one LP with its instances. Call find, then load, and
// at last release.
type setFlags struct {
	senseFlags
	table string
	vary  sharesValue
	// names are what the user gave, and paths the files that they stand for.
	names, paths []string
	instances    *problems.Instances
}

func (f *setFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.table, "instances", "", "a CSV or Arrow `file` with a row of costs, bounds and sides for each instance of the one LP")
	cmd.Flags().Var(&f.vary, "vary", "draw instances of the one LP, with each number times a factor in 1 ± its share, such as cost=0.2,rhs=0.1")
	f.senseFlags.add(cmd)
}

func (f *setFlags) varies() bool { return f.vary.Shares != nil }

func (f *setFlags) hasInstances() bool { return f.table != "" || f.varies() }

// errNoBase is for --instances or --vary with no LP.
func errNoBase(cmd *cobra.Command) error {
	const text = "--instances and --vary need the file of the LP whose numbers they change"
	if cmd.Flags().Lookup("from") != nil {
		return usagef(text + ": give it with --from")
	}
	return usagef(text)
}

// find checks the flags, and finds the files among folders, patterns and lists. There may be no names.
func (f *setFlags) find(cmd *cobra.Command, names []string) (err error) {
	switch {
	case anyGiven(cmd, "instances") && f.table == "":
		return usagef("--instances needs the name of a table")
	case f.table != "" && f.varies():
		return usagef("give --instances or --vary, not both")
	case len(names) == 0 && f.hasInstances():
		return errNoBase(cmd)
	}
	f.names = names
	f.paths, err = problems.Expand(names...)
	return err
}

// inputs returns every file that load reads.
func (f *setFlags) inputs() []string {
	inputs := append(slices.Clone(f.paths), f.table)
	for _, name := range f.names {
		if list, isList := strings.CutPrefix(name, "@"); isList {
			inputs = append(inputs, list)
		}
	}
	return inputs
}

// load reads the set, and prints its warnings. The other arguments are those of problems.Vary.
func (f *setFlags) load(cmd *cobra.Command, seed uint64, evaluation bool, count int) (problems.Set, error) {
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	files, warnings, err := problems.ReadFiles(f.paths, options)
	warnOfSome(cmd, warnings)
	switch {
	case err != nil || !f.hasInstances():
		return files, err
	case len(files) > 1:
		return nil, usagef("--instances and --vary change the numbers of one LP, and %d files are given", len(files))
	case f.varies():
		f.instances, err = problems.Vary(files[0].Problem, f.vary.Shares, seed, evaluation, count)
		if err != nil {
			return nil, fmt.Errorf("%s: --vary: %w", files[0].Path, err)
		}
	default:
		f.instances, err = problems.OpenTable(files[0].Problem, f.table)
		if err != nil {
			return nil, err
		}
	}
	warn(cmd, f.instances.Warnings...)
	return f.instances, nil
}

func (f *setFlags) release() {
	if f.instances != nil {
		_ = f.instances.Close() // nothing is lost with a temporary copy
	}
}

// mostWarnings of one kind are printed, since a set may have a million problems.
const mostWarnings = 100

func warnOfSome(cmd *cobra.Command, warnings []string) {
	warn(cmd, warnings[:min(len(warnings), mostWarnings)]...)
	warnOfMore(cmd, len(warnings))
}

func warnOfMore(cmd *cobra.Command, all int) {
	if all > mostWarnings {
		warn(cmd, "left out: "+english.Plural(all-mostWarnings, "more warning", "")+" about the problems")
	}
}
