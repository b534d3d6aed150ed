package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/report"
)

func init() { register(newInspectCommand) }

type inspectFlags struct {
	png, points    string
	count, threads int
	verify, force  bool
}

func newInspectCommand() *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:   "inspect DATASET|MODEL",
		Short: "Say what a dataset or a model holds",
		Example: `  surfmove inspect data --verify
  surfmove inspect data --png pairs.png
  surfmove inspect builtin:facet --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.verify, "verify", false, "check every byte of a dataset, and name what is wrong (a model is always checked)")
	flags.StringVar(&f.png, "png", "", "draw a dataset's first images with their labels to this `file`")
	flags.IntVar(&f.count, "count", 12, "number of images to draw")
	flags.StringVar(&f.points, "points", "", "write the coordinates of the field's points to this CSV or .npy `file`")
	flags.BoolVar(&f.force, "force", false, "replace the files of --png and --points if they exist")
	addThreadsFlag(cmd, &f.threads)
	return cmd
}

func (f *inspectFlags) run(cmd *cobra.Command, path string) error {
	if f.count < 1 || f.count > report.MaxPairs {
		return usagef("--count must be from 1 to %d", report.MaxPairs)
	}
	if f.png != "" && f.points != "" && samePath(f.png, f.points) {
		return usagef("--png and --points name one file: give each its own")
	}
	if filepath.Ext(path) == ".arrow" || filepath.Base(path) == "manifest.json" {
		return fmt.Errorf("%s is a part of a dataset: give its folder, %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); builtinModels[path] == nil && err == nil && info.IsDir() {
		return f.dataset(cmd, path)
	}
	model, err := loadModel(path, 0)
	if err != nil {
		return err
	}
	if f.png != "" {
		return usagef("--png draws a dataset's images, and %s is a model", path)
	}
	claim, err := claimOutput(f.points, f.force, path)
	if err != nil {
		return err
	}
	defer claim.Release()
	if f.points != "" {
		if err := writePoints(f.points, model.Info().Field); err != nil {
			return err
		}
	}
	return printModel(cmd, model)
}
