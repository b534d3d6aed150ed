package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/track"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/net"
)

func init() { register(newTrackCommand) }

type trackFlags struct {
	problemFlags
	track.Settings
	set            setFlags
	kinds          []string
	rates          []float64
	network        modelFlags
	updates        int
	changes, model string
	report         reportFlags
	rescue, force  bool
}

type driftResult struct {
	Generator lp.Generator  `json:"generator"`
	Runs      []track.Drift `json:"runs"`
	readerState
}

func newTrackCommand() *cobra.Command {
	var f trackFlags
	cmd := &cobra.Command{
		Use:   "track [FILE...]",
		Short: "Follow a problem while its objective, sides or rows change",
		Long: `Without a file, track follows a seeded problem that drifts at several rates, and sets each answer
against a cold solve. Given one LP's instances, or several files of one shape, it takes each as an
update. With one LP file, it reads changes as JSON Lines or a JSON array, and answers each
with a line of JSON. A change names columns and rows, under any of these keys:

  {"cost": {"x": 2}, "bounds": {"x": [0, null]}, "rhs": {"r": 5}, "sides": {"s": [1, 4]}}
  {"terms": {"r": {"x": 3}}, "add": {"new": {"terms": {"x": 1}, "sides": [null, 9]}}}`,
		Example: `  surfmove track --dim 10 --report track.html
  surfmove track --dim 50 --drift rhs --rate 0.001,0.01 --steps 2
  surfmove track problem.mps --changes changes.jsonl
  surfmove track base.lp --instances loads.csv --check
  producer | surfmove track problem.mps --time 500us`,
		Args: cobra.ArbitraryArgs,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.changes, "changes", "-", "with a file: the JSON `file` of changes, or - for standard input")
	flags.BoolVar(&f.Check, "check", false, "with a file: solve cold after each change, and report the gap")
	f.set.add(cmd)
	f.add(cmd, "sphere, in 10 dimensions or as many as the field fits")
	flags.StringSliceVar(&f.kinds, "drift", []string{"objective", "rhs", "row", "rows"}, "what an update changes: the objective, every side, one row, or every row")
	flags.Var(newFloatList(&f.rates, 0.0001, 0.001, 0.01, 0.1), "rate", "rates of drift: about the relative change in one update")
	flags.IntVar(&f.updates, "updates", 1000, "updates at each rate, or instances that --vary draws")
	flags.IntVar(&f.Budget.Steps, "steps", 0, "the most steps in one update (default: no limit)")
	flags.DurationVar(&f.Budget.Time, "time", 0, "the time after which an update takes no further step, such as 200us (default: no limit)")
	flags.StringVar(&f.model, "model", "", "let a network choose the ascent: "+modelChoices)
	addDecodeFlag(cmd, &f.Options.Decoding)
	f.network.add(cmd)
	flags.BoolVar(&f.rescue, "rescue", true, "take a counted exact step where the network stops short")
	f.report.add(cmd, report.TrackFigures)
	flags.BoolVar(&f.force, "force", false, "replace the files of --report and --figures if they exist")
	return cmd
}

func (f *trackFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case len(args) > 0 && (anyGiven(cmd, "family", "dim", "rows", "drift", "rate") || !f.set.varies() && anyGiven(cmd, "seed", "updates")):
		return usagef("a file takes the place of --family, --dim, --rows, --seed, --drift, --rate and --updates")
	case len(args) == 0 && (anyGiven(cmd, "changes") || f.set.given()):
		return usagef("--changes, --maximize and --minimize need the problem's file")
	case f.Budget.Steps < 0 || f.Budget.Time < 0 || f.updates < 1 || len(f.kinds) == 0:
		return usagef("--steps and --time cannot be negative, --updates must be positive, and --drift cannot be empty")
	}
	if err := f.set.find(cmd, args); err != nil {
		return err
	}
	release, err := f.report.claim(f.force, append(f.set.inputs(), f.changes, f.model, pointsFile(f.network.kind))...)
	if err != nil {
		return err
	}
	defer release()
	f.Options.NoRescue = !f.rescue
	f.Options.Policy, err = f.network.policy(cmd, f.model)
	if err != nil {
		return err
	}
	switch {
	case len(args) == 1 && slices.Equal(args, f.set.paths) && !f.set.hasInstances():
		return f.stream(cmd, args[0])
	case len(args) > 0:
		return f.follow(cmd)
	}
	return f.drift(cmd)
}

func (f *trackFlags) drift(cmd *cobra.Command) error {
	result := driftResult{Generator: f.over(cmd, evaluation.Spheres(f.usualDim())), readerState: readerOf(f.Options.Policy)}
	result.Generator.Evaluation, f.Check = true, true
	for _, kind := range convert[track.Kind](f.kinds) {
		for _, rate := range slices.Compact(slices.Sorted(slices.Values(f.rates))) {
			d := track.Drift{Kind: kind, Rate: rate}
			if err := d.Validate(); err != nil {
				return usagef("%w", err)
			}
			result.Runs = append(result.Runs, d)
		}
	}
	bar := newBar(cmd, len(result.Runs)*f.updates, "tracking")
	var err error
	for i := 0; i < len(result.Runs) && err == nil; i++ {
		err = result.Runs[i].Run(cmd.Context(), result.Generator, f.updates, f.Settings, func() { _ = bar.Add(1) })
	}
	_ = bar.Finish()
	if err != nil {
		return err
	}
	lead := fmt.Sprintf("%s at each rate (%s), %s", english.Plural(f.updates, "update", ""), evaluation.Describe(result.Generator), f.manner())
	if f.report.wanted() {
		err = f.report.write(cmd, report.DriftPage(result.Runs, lead, commandLine(cmd, nil)))
	}
	return errors.Join(err, emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "%s\n\n", printable(lead))
		printTable(w, report.TrackTable(result.Runs))
	}))
}

// usualDim returns the dimension that holds without --dim.
func (f *trackFlags) usualDim() int {
	model, ok := f.Options.Policy.(*net.Model)
	switch {
	case !ok || !model.Field().HasPoints():
		return evaluation.UsualDim
	case model.Field().Kind == field.Custom:
		return model.Field().Table.Dim()
	}
	return cmp.Or(model.Field().Dim, evaluation.UsualDim)
}

// manner ends a sentence with the policy and the budget.
func (f *trackFlags) manner() string {
	text := "with the exact policy"
	if f.model != "" {
		text = "with the model " + f.model
	}
	if !f.network.planes {
		text += " without its reader of planes"
	}
	if f.Budget.Steps > 0 {
		text += fmt.Sprint(", a step budget of ", f.Budget.Steps)
	}
	if f.Budget.Time > 0 {
		text += fmt.Sprint(", a time budget of ", f.Budget.Time)
	}
	return text + "."
}
