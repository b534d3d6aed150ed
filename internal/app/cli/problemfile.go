package cli

import (
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
)

// senseFlags are the flags of every command that reads LP files.
type senseFlags struct{ maximize, minimize bool }

func (f *senseFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.maximize, "maximize", false, "maximise the objective, whatever the LP file says")
	cmd.Flags().BoolVar(&f.minimize, "minimize", false, "minimise the objective, whatever the LP file says")
}

// given reports whether one of the flags is set, for a command that may have no file to apply it to.
func (f *senseFlags) given() bool { return f.maximize || f.minimize }

func (f *senseFlags) options() (lpfile.Options, error) {
	switch {
	case f.maximize && f.minimize:
		return lpfile.Options{}, usagef("give --maximize or --minimize, not both")
	case f.maximize:
		return lpfile.Options{Sense: lpfile.Maximize}, nil
	case f.minimize:
		return lpfile.Options{Sense: lpfile.Minimize}, nil
	}
	return lpfile.Options{}, nil
}

// read reads one problem and prints its warnings.
func (f *senseFlags) read(cmd *cobra.Command, path string) (*lp.Problem, error) {
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	p, warnings, err := options.Read(path)
	warn(cmd, warnings...)
	return p, err
}
