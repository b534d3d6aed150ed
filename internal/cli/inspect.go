package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/atomicfile"
	"github.com/surfmove/surfmove/internal/report"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/pkg/dataset"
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

type datasetSummary struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
	ID     string `json:"id"`
	dataset.Settings
	dataset.Counts
	Pixels   int   `json:"pixels"`
	Shards   int   `json:"shards"`
	Bytes    int64 `json:"bytes"`
	Verified bool  `json:"verified"`
}

func (f *inspectFlags) dataset(cmd *cobra.Command, dir string) error {
	if f.verify {
		if err := f.verifyDataset(cmd, dir); err != nil {
			return err
		}
	}
	d, err := dataset.Open(dir)
	if err != nil {
		return err
	}
	if f.png != "" {
		if err := f.draw(d); err != nil {
			return err
		}
	}
	s := datasetSummary{"dataset", dataset.Format, d.ID(), d.Settings(), d.Counts(), d.Settings().Field.Pixels(), d.Shards(), d.Bytes(), f.verify}
	return emit(cmd, s, s.print)
}

func (s datasetSummary) print(w io.Writer) {
	fmt.Fprintf(w, "dataset\t%s, format %d\n", s.ID, s.Format)
	source := study.Describe(s.Generator)
	for _, file := range s.Files {
		source += ", " + printable(file.Name)
	}
	fmt.Fprintf(w, "problems\t%s (%s; seed %d)\n", humanize.Comma(int64(s.Problems)), source, s.Generator.Seed)
	if s.Perturb > 0 {
		fmt.Fprintf(w, "objectives\tperturbed by %g\n", s.Perturb)
	}
	if s.Guide != nil {
		fmt.Fprintf(w, "walks\tof the model %s, with exact labels\n", printable(s.Guide.ID))
	}
	if fmt.Fprintf(w, "field\t%v", s.Field); s.Pixels > 0 {
		fmt.Fprintf(w, ", %s pixels", humanize.Comma(int64(s.Pixels)))
	}
	fmt.Fprintf(w, "\npairs\t%s\n", humanize.Comma(s.Pairs))
	const mostShown = 8
	var shares []string
	for low, width := 0, (len(s.ByActive)+mostShown-1)/mostShown; low < len(s.ByActive); low += width {
		high, pairs := min(low+width, len(s.ByActive)), int64(0)
		for _, count := range s.ByActive[low:high] {
			pairs += count
		}
		if pairs > 0 {
			shares = append(shares, fmt.Sprintf("%v: %.1f%%", &dimRange{low, high - 1}, 100*float64(pairs)/float64(s.Pairs)))
		}
	}
	fmt.Fprintf(w, "by active rows\t%s\n", strings.Join(shares, ", "))
	if fmt.Fprintf(w, "shards\t%d, %s", s.Shards, humanize.Bytes(uint64(s.Bytes))); s.Compress {
		fmt.Fprint(w, " with zstd")
	}
	if fmt.Fprintln(w); s.Verified {
		fmt.Fprintln(w, "verified\tevery byte matches its checksum")
	}
}

func (f *inspectFlags) verifyDataset(cmd *cobra.Command, dir string) error {
	progress, finish := newProgress(cmd, "shards")
	faults, err := dataset.Verify(cmd.Context(), dir, dataset.Options{Threads: f.threads, Progress: progress})
	if finish(); err != nil || len(faults) == 0 {
		return err
	}
	result := struct {
		Verified bool     `json:"verified"`
		Faults   []string `json:"faults"`
	}{}
	for _, fault := range faults {
		result.Faults = append(result.Faults, fault.Error())
		notef(cmd, "%s", printable(fault.Error()))
	}
	if err := emit(cmd, result, func(io.Writer) {}); err != nil {
		return err
	}
	return fmt.Errorf("%s is not sound: run the gen command that made it again, which makes only what is missing or damaged", dir)
}

func (f *inspectFlags) draw(d *dataset.Dataset) error {
	if err := atomicfile.CheckTarget(f.png, f.force); err != nil {
		return err
	}
	reader := d.NewReader()
	defer func() { _ = reader.Close() }()
	var pairs dataset.Batch
	if err := reader.Read(0, &pairs); err != nil {
		return err
	}
	return atomicfile.Write(f.png, func(w io.Writer) error { return report.DrawPairs(w, d.Settings().Field, &pairs, f.count) })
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
