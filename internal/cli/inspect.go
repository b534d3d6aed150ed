package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/report"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/net"
)

func init() { register(newInspectCommand) }

type inspectFlags struct {
	png            string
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
  surfmove inspect builtin --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.verify, "verify", false, "check every byte of a dataset, and name what is wrong (a model is always checked)")
	flags.StringVar(&f.png, "png", "", "draw a dataset's first images with their labels to this `file`")
	flags.IntVar(&f.count, "count", 12, "number of images to draw")
	flags.BoolVar(&f.force, "force", false, "replace the --png file if it exists")
	addThreadsFlag(cmd, &f.threads)
	return cmd
}

func (f *inspectFlags) run(cmd *cobra.Command, path string) error {
	if f.count < 1 || f.count > report.MaxPairs {
		return usagef("--count must be from 1 to %d", report.MaxPairs)
	}
	if filepath.Ext(path) == ".arrow" || filepath.Base(path) == "manifest.json" {
		return fmt.Errorf("%s is a part of a dataset: give its folder, %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); path != builtinName && err == nil && info.IsDir() {
		return f.dataset(cmd, path)
	}
	model, err := loadModel(path, 0)
	if err != nil {
		return err
	}
	if f.png != "" {
		return usagef("--png draws a dataset's images, and %s is a model", path)
	}
	return printModel(cmd, model)
}

func printModel(cmd *cobra.Command, model *net.Model) error {
	info := model.Info()
	return emit(cmd, struct {
		Kind string `json:"kind"`
		ID   string `json:"id"`
		net.Info
	}{"model", model.Digest(), info}, func(w io.Writer) {
		fmt.Fprintf(w, "model\t%s, format %d\nfield\t%v\n", model.Digest(), info.Format, info.Field)
		fmt.Fprintf(w, "network\t%s with %s weights, hidden %v", info.Arch, humanize.Comma(int64(info.Weights)), info.Hidden)
		if info.Channels != nil {
			fmt.Fprintf(w, ", channels %v", info.Channels)
		}
		if info.Rounds > 0 {
			fmt.Fprintf(w, ", %d rounds", info.Rounds)
		}
		fmt.Fprintln(w)
		for _, t := range append(info.Earlier, info.Training) {
			fmt.Fprintf(w, "training\t%d epochs of %s pairs, batch %d, rate %g, seed %d\n", t.Epochs, humanize.Comma(t.Pairs), t.Batch, t.Rate, t.Seed)
			for _, source := range t.Data {
				problems := "from files"
				if source.Generator != nil {
					problems = study.Describe(*source.Generator)
				}
				fmt.Fprintf(w, "  data\t%s: %s problems (%s)\n", printable(source.Name), humanize.Comma(int64(source.Problems)), printable(problems))
			}
			best := t.Best()
			fmt.Fprintf(w, "  validation\tloss %.4f and mean cosine %.4f, at epoch %d\n", best.ValidationLoss, best.ValidationCosine, best.Epoch)
		}
	})
}
