package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/slurm"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
)

func init() { register(newGenCommand) }

const (
	defaultGenProblems = 10_000
	// defaultStarts is the number of walks on each of the user's files.
	defaultStarts = 100
)

type genFlags struct {
	problemFlags
	slurmFlags
	set                         setFlags
	settings                    dataset.Settings
	options                     dataset.Options
	from, columns               []string
	field, compress, model, out string
	guide                       modelFlags
	command                     guideCommand
	mps, verify                 bool
	only                        []int
}

type genResult struct {
	Dataset  string `json:"dataset"`
	Problems int    `json:"problems"`
	dataset.Result
	Skipped  []dataset.SkippedFile `json:"skipped,omitempty"`
	Complete bool                  `json:"complete"`
	Seconds  float64               `json:"seconds"`
}

func newGenCommand() *cobra.Command {
	f := genFlags{guide: modelFlags{prefix: "model-"}}
	cmd := &cobra.Command{
		Use:   "gen --dim N --out DIR",
		Short: "Generate a dataset of images and their exact directions",
		Long: `Gen walks problems with the exact AlFaMove direction, and writes the image and the direction at
every point as Arrow shards. Run again, it makes only what is missing or damaged, and with more
problems it extends the dataset. The field whole walks nothing: it labels each instance of one LP
with the limits that bind its optimum, for a network that jumps there.`,
		Example: `  surfmove gen --family sphere --dim 4 --field cube --density 5 --problems 100000 --out data
  surfmove gen --family sphere,sparse,degenerate --dim 3-50 --field facets --out mixed
  surfmove gen --from a.mps b.mps --field facets --perturb 0.1 --out own
  surfmove gen --from base.lp --instances train.csv --field star --out loads
  surfmove gen --from base.lp --vary cost=0.2,rhs=0.1 --field whole --problems 100000 --out jumps
  surfmove gen --dim 6 --field star --density 9 --floor --columns rows --out ranked
  surfmove gen --field points.csv --floor --out custom
  surfmove gen --dim 10 --field mosaic --density 57 --out tiles
  surfmove gen --dim 10 --field cross --problems 10000000 --out big --slurm --sbatch=--time=1:00:00
  surfmove gen --dim 4 --problems 10 --mps --out problems`,
		// A shell pattern after --from leaves all its matches but the first here.
		Args: cobra.ArbitraryArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.addSource(cmd, append(field.Kinds(), field.Whole))
	flags.IntVar(&f.settings.Problems, "problems", 0, fmt.Sprintf("number of walks (default %d, %d for each file, or one for each instance of a table)", defaultGenProblems, defaultStarts))
	flags.StringVar((*string)(&f.settings.Labeller), "labeller", string(dataset.Exact), "whose direction is the label: exact, or apex for the apex method's")
	flags.StringVar(&f.model, "model", "", "label the points that this network's walks reach: "+modelChoices)
	f.guide.add(cmd)
	f.command.add(cmd)
	flags.StringVar(&f.out, "out", "", "the `folder` to write")
	flags.BoolVar(&f.options.Force, "force", false, "replace a dataset that has other settings, and shards that another program wrote")
	flags.StringVar(&f.compress, "compress", "none", "none or zstd")
	flags.IntVar(&f.settings.ShardProblems, "shard-problems", 0, "problems in a shard (default: 15 to 40 MB of them)")
	addThreadsFlag(cmd, &f.options.Threads)
	addSlurmFlags(cmd, &f.slurmFlags, "shards")
	flags.BoolVar(&f.verify, "verify", false, "check every byte of the existing shards with --slurm or --finish too, which otherwise read only footers")
	flags.BoolVar(&f.mps, "mps", false, "write the problems as MPS files, in place of a dataset")
	flags.IntSliceVar(&f.only, "only", nil, "with --mps, write only the problems with these `numbers`")
	flags.BoolVar(&f.generator.Evaluation, "evaluation", false, "with --mps, write the problems that eval uses")
	return cmd
}

// addSource adds the flags that choose the problems and what is shown of them, which env has too.
func (f *genFlags) addSource(cmd *cobra.Command, kinds []field.Kind) {
	flags := cmd.Flags()
	f.add(cmd, "sphere")
	flags.StringArrayVar(&f.from, "from", nil, "walk these MPS, LP or MTX `files`, or a folder, a pattern or @list, in place of random problems")
	f.set.add(cmd)
	flags.Float64Var(&f.settings.Perturb, "perturb", 0, "move a file's unit objective this far, at random, for each walk")
	flags.StringVar(&f.field, "field", "", fmt.Sprintf("one of %v, or %s (default: cube, or facets for files and ranges of dimensions)", kinds, orPointsFile))
	flags.IntVar(&f.settings.Field.Density, "density", 5, "odd number of points on each axis of the field")
	flags.Float64Var(&f.settings.Field.Radius, "radius", 0, "radius of the field; 0 is the limit that shows only the active rows")
	flags.BoolVar(&f.settings.Field.Floor, "floor", false, "add the lower boundary to each point (default: only for mosaic)")
	flags.StringSliceVar(&f.columns, "columns", nil, fmt.Sprintf("also store these `columns`, of %v: the active rows' normals, their numbers, and the point", dataset.OptionalColumns()))
}

func (f *genFlags) run(cmd *cobra.Command, args []string) (err error) {
	if err := f.check(cmd, args); err != nil {
		return err
	}
	job, err := f.job(cmd, args, f.out)
	if err != nil {
		return err
	}
	defer f.set.release()
	if err := f.complete(cmd, args); err != nil {
		return err
	}
	defer func() { err = f.command.stop(cmd, err) }()
	if err := f.command.start(cmd, &f.guide, &f.settings); err != nil {
		return err
	}
	progress, finish := newProgress(cmd, "problems")
	defer finish()
	o := f.options
	o.Progress, o.Part, o.Parts, o.CheckOnly = progress, f.shard.part, f.shard.parts, f.finish || job != nil
	o.FootersOnly = job != nil || f.finish && !f.verify
	if f.mps {
		return f.writeProblems(cmd, o)
	}

	start := time.Now()
	made, err := dataset.Generate(cmd.Context(), f.out, f.settings, o)
	finish()
	err = f.command.stop(cmd, err)
	switch {
	case errors.Is(err, context.Canceled):
		return errors.New("interrupted: the finished shards are kept, and the same command goes on from there")
	case err != nil:
		return err
	case job != nil:
		// The tasks read every byte, so that the login node need not.
		job.All = f.verify
		job.Reserve = func() (func() error, error) { return dataset.Reserve(cmd.Context(), f.out, f.settings) }
		return f.slurmFlags.run(cmd, job, made.Shards, made.Missing)
	case f.finish && len(made.Missing) > 0:
		return fmt.Errorf("%s lacks the shards %s: run the command again to make them", f.out, slurm.Ranges(made.Missing))
	}
	if made.SkippedInstances > 0 {
		warn(cmd, fmt.Sprintf("skipped: %s with no optimum to walk to; solve gives the status of each in a table", english.Plural(made.SkippedInstances, "instance", "")))
	}
	if made.Unfinished > 0 {
		warn(cmd, fmt.Sprintf("%s ended without an optimum; the pairs are sound all the same", english.Plural(made.Unfinished, "walk", "")))
	}
	result := genResult{f.out, f.settings.Problems, made, f.settings.Skipped, len(made.Missing) == 0, time.Since(start).Seconds()}
	return emit(cmd, result, result.print)
}

func (r genResult) print(w io.Writer) {
	fmt.Fprintf(w, "dataset\t%s\n", printable(r.Dataset))
	fmt.Fprintf(w, "pairs\t%s (%s)\n", humanize.Comma(r.Pairs), humanize.Bytes(uint64(r.Bytes)))
	fmt.Fprintf(w, "shards\t%d made, %d kept, of %d for %s\n", r.Made, r.Kept, r.Shards, english.Plural(r.Problems, "problem", ""))
	if r.Repaired > 0 {
		fmt.Fprintf(w, "repaired\t%d of those made\n", r.Repaired)
	}
	if len(r.Skipped) > 0 {
		fmt.Fprintf(w, "skipped files\t%d, which the manifest lists\n", len(r.Skipped))
	}
	if r.SkippedInstances > 0 {
		fmt.Fprintf(w, "skipped instances\t%d\n", r.SkippedInstances)
	}
	if !r.Complete {
		fmt.Fprintf(w, "missing\t%d, which other parts make\n", len(r.Missing))
	}
	fmt.Fprintf(w, "time\t%.1f s\n", r.Seconds)
}

func (f *genFlags) writeProblems(cmd *cobra.Command, o dataset.Options) error {
	var skipped atomic.Int64
	o.Skipped = func(int) { skipped.Add(1) }
	if err := dataset.WriteProblems(cmd.Context(), f.out, f.settings, f.only, o); err != nil {
		return err
	}
	if skipped.Load() > 0 {
		warn(cmd, fmt.Sprintf("no file is written for %s with no optimum to walk to", english.Plural(int(skipped.Load()), "problem", "")))
	}
	result := struct {
		Folder   string                `json:"folder"`
		Problems int                   `json:"problems"`
		Skipped  []dataset.SkippedFile `json:"skipped,omitempty"`
	}{f.out, f.settings.Problems - int(skipped.Load()), f.settings.Skipped}
	if f.only != nil {
		result.Problems = len(f.only)
	}
	return emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "folder\t%s\nMPS files\t%d\n", printable(f.out), result.Problems)
	})
}
