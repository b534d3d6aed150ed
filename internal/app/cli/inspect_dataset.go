package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/version"
)

type datasetSummary struct {
	Kind    string          `json:"kind"`
	Format  int             `json:"format"`
	ID      string          `json:"id"`
	Program version.Program `json:"program,omitzero"`
	dataset.Settings
	dataset.Counts
	// Pixels is the length of an image, Points times Channels. All three are 0 where it varies.
	Points   int   `json:"points"`
	Channels int   `json:"channels"`
	Pixels   int   `json:"pixels"`
	Shards   int   `json:"shards"`
	Bytes    int64 `json:"bytes"`
	Verified bool  `json:"verified"`
}

func (f *inspectFlags) dataset(cmd *cobra.Command, dir string) error {
	inputs, _ := dataset.Paths(dir) // Open reports a folder that cannot be read
	for _, output := range []string{f.png, f.points} {
		claim, err := claimOutput(output, f.force, inputs...)
		if err != nil {
			return err
		}
		defer claim.Release()
	}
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
	spec := d.Settings().Field
	if f.points != "" {
		if err := writePoints(f.points, spec); err != nil {
			return err
		}
	}
	s := datasetSummary{
		Kind: "dataset", Format: d.Format(), ID: d.ID(), Program: d.Program(), Settings: d.Settings(), Counts: d.Counts(),
		Points: spec.Points(), Channels: spec.Channels(), Pixels: spec.ImageLen(), Shards: d.Shards(), Bytes: d.Bytes(), Verified: f.verify,
	}
	return emit(cmd, s, s.print)
}

func (s datasetSummary) print(w io.Writer) {
	fmt.Fprintf(w, "dataset\t%s, format %d\n", s.ID, s.Format)
	source := evaluation.Describe(s.Generator)
	var names []string
	for _, file := range s.Files {
		names = append(names, printable(file.Name))
	}
	switch {
	case s.Instances != nil:
		source += ", " + printable(s.Instances.String())
	case len(names) > evaluation.MostNamed:
		source += fmt.Sprintf(", %s: %s", english.Plural(len(names), "file", ""), evaluation.SomeOf(names))
	case len(names) > 0:
		source += ", " + strings.Join(names, ", ")
	}
	fmt.Fprintf(w, "problems\t%s (%s; seed %d)\n", humanize.Comma(int64(s.Problems)), source, s.Generator.Seed)
	for _, skipped := range s.Skipped[:min(len(s.Skipped), evaluation.MostNamed)] {
		fmt.Fprintf(w, "skipped\t%s: %s\n", printable(skipped.Name), printable(skipped.Reason))
	}
	if more := len(s.Skipped) - evaluation.MostNamed; more > 0 {
		fmt.Fprintf(w, "skipped\t%s, which --json lists\n", english.Plural(more, "more file", ""))
	}
	if s.SkippedInstances > 0 {
		fmt.Fprintf(w, "skipped\t%s with no optimum to walk to\n", english.Plural(s.SkippedInstances, "instance", ""))
	}
	if s.Perturb > 0 {
		fmt.Fprintf(w, "objectives\tperturbed by %g\n", s.Perturb)
	}
	if s.Guide != nil {
		fmt.Fprintf(w, "walks\tof the model %s\n", printable(s.Guide.ID))
	}
	if s.Matrix != nil {
		fmt.Fprintf(w, "LP\t%s\nlabels\tthe limits that bind the optimum\n", printable(s.Matrix.String()))
	} else {
		fmt.Fprintf(w, "labels\t%s\n", cmp.Or(s.Labeller, dataset.Exact))
	}
	if len(s.Columns) > 0 && s.Matrix == nil {
		fmt.Fprintf(w, "optional columns\t%s\n", printable(strings.Trim(fmt.Sprint(s.Columns), "[]")))
	}
	fmt.Fprintf(w, "field\t%v", s.Field)
	if s.Pixels > 0 {
		fmt.Fprintf(w, ", %s", english.Plural(s.Pixels, "pixel", ""))
	}
	if s.Channels > 1 {
		fmt.Fprintf(w, ": %d at each of %s", s.Channels, english.Plural(s.Points, "point", ""))
	}
	fmt.Fprintf(w, "\npairs\t%s\n", humanize.Comma(s.Pairs))
	fmt.Fprintf(w, "by active rows\t%s\n", activeShares(s.Counts))
	fmt.Fprintf(w, "shards\t%d, %s", s.Shards, humanize.Bytes(uint64(s.Bytes)))
	if s.Compress {
		fmt.Fprint(w, " with zstd")
	}
	fmt.Fprintln(w)
	printProgram(w, s.Program)
	if s.Verified {
		fmt.Fprintln(w, "verified\tevery byte matches its checksum")
	}
}

// activeShares gives the percentage of the pairs for each number of active rows, or range of them.
func activeShares(c dataset.Counts) string {
	const mostShown = 8
	var shares []string
	for low, width := 0, (len(c.ByActive)+mostShown-1)/mostShown; low < len(c.ByActive); low += width {
		high, pairs := min(low+width, len(c.ByActive)), int64(0)
		for _, count := range c.ByActive[low:high] {
			pairs += count
		}
		if pairs > 0 {
			shares = append(shares, fmt.Sprintf("%v: %.1f%%", &dimRange{low, high - 1}, 100*float64(pairs)/float64(c.Pairs)))
		}
	}
	return strings.Join(shares, ", ")
}

func (f *inspectFlags) verifyDataset(cmd *cobra.Command, dir string) error {
	progress, finish := newProgress(cmd, "shards")
	faults, err := dataset.Verify(cmd.Context(), dir, dataset.Options{Threads: f.threads, Progress: progress})
	finish()
	if err != nil || len(faults) == 0 {
		return err
	}
	result := struct {
		Verified bool     `json:"verified"`
		Faults   []string `json:"faults"`
	}{}
	for _, fault := range faults {
		text := withFlags(fault.Error())
		result.Faults = append(result.Faults, text)
		notef(cmd, "%s", printable(text))
	}
	if err := emit(cmd, result, func(io.Writer) {}); err != nil {
		return err
	}
	if advice := dataset.Advice(faults...); advice != "" {
		return fmt.Errorf("%s is not sound: %s", dir, advice)
	}
	return fmt.Errorf("%s is not sound", dir)
}

func (f *inspectFlags) draw(d *dataset.Dataset) error {
	if d.Settings().Matrix != nil {
		return fmt.Errorf("--png has nothing to draw: %w", field.ErrWhole)
	}
	reader := d.NewReader()
	defer func() { _ = reader.Close() }()
	var pairs dataset.Batch
	if err := reader.Read(0, &pairs); err != nil {
		return err
	}
	return atomicfile.Write(f.png, func(w io.Writer) error { return report.DrawPairs(w, d.Settings().Field, &pairs, f.count) })
}
