package cli

import (
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/internal/files/managed"
)

// reportFlags say where a command's page and its figures go.
type reportFlags struct {
	path, folder string
	// figures names all that the page may have.
	figures []string
}

// add adds --report and --figures. figures is a list such as report.EvalFigures.
func (f *reportFlags) add(cmd *cobra.Command, figures []string) {
	f.figures = figures
	cmd.Flags().StringVar(&f.path, "report", "", "write a page with the figures to this `file`: HTML, or by its ending PDF or SVG")
	cmd.Flags().StringVar(&f.folder, "figures", "", "write each figure to this `folder`, as SVG and PDF")
}

func (f *reportFlags) wanted() bool { return f.path != "" || f.folder != "" }

// claim reserves the files before the work. The caller defers release, unless there is an error.
func (f *reportFlags) claim(force bool, inputs ...string) (release func(), err error) {
	if _, err := report.Format(f.path); err != nil {
		return nil, usagef("--report: %w", err)
	}
	if err := f.checkApart(f.path); err != nil {
		return nil, err
	}
	var page, folder *atomicfile.Claimed
	release = func() {
		page.Release()
		folder.Release()
	}
	if f.folder != "" {
		folder, err = claimFolder(f.folder, force, report.FigureFiles("", f.figures...), inputs...)
	}
	if err == nil {
		page, err = claimOutput(f.path, force, inputs...)
	}
	if err != nil {
		release()
	}
	return release, err
}

// checkApart refuses an output that --figures would write too.
func (f *reportFlags) checkApart(path string) error {
	isPath := func(name string) bool { return samePath(filepath.Join(f.folder, name), path) }
	if f.folder != "" && path != "" && slices.ContainsFunc(report.FigureFiles("", f.figures...), isPath) {
		return usagef("--figures writes %s too: choose another name", path)
	}
	return nil
}

// write writes the page and its figures, as far as they were asked for.
func (f *reportFlags) write(cmd *cobra.Command, page report.Page) error {
	if f.path != "" {
		format, err := report.Format(f.path)
		if err != nil {
			return err
		}
		if err := atomicfile.Write(f.path, func(w io.Writer) error { return format(page, w) }); err != nil {
			return err
		}
		notef(cmd, "the report is in %s", printable(f.path))
	}
	if f.folder == "" {
		return nil
	}
	if err := managed.Publish(f.folder, page.Figures(""), report.FigureFiles("", f.figures...)); err != nil {
		return err
	}
	notef(cmd, "the figures are in %s", printable(f.folder))
	return nil
}

// claimFolder reserves a folder in which the named files will be replaced. It leaves all others alone.
func claimFolder(dir string, force bool, names []string, inputs ...string) (*atomicfile.Claimed, error) {
	if err := checkOutputName(dir); err != nil {
		return nil, err
	}
	claim, err := atomicfile.ClaimFolder(dir, false)
	for i := 0; i < len(names) && err == nil; i++ {
		path := filepath.Join(dir, names[i])
		err = errors.Join(checkOutputName(path, inputs...), managed.Check(path, force))
	}
	if err != nil {
		claim.Release()
		return nil, err
	}
	return claim, nil
}
