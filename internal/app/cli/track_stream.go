package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"text/tabwriter"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/track"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// badLine is the status of a line that was refused.
const badLine alfamove.Status = "error"

type trackReply struct {
	Line       int             `json:"line"`
	Status     alfamove.Status `json:"status"`
	Error      string          `json:"error,omitempty"`
	Reason     string          `json:"reason,omitempty"`
	Exact      bool            `json:"exact"`
	Warnings   []string        `json:"warnings,omitempty"`
	Objective  *float64        `json:"objective"`
	X          named           `json:"x,omitzero"`
	Duals      named           `json:"duals,omitzero"`
	Farkas     named           `json:"farkas,omitzero"`
	Ray        named           `json:"ray,omitzero"`
	Gap        *float64        `json:"gap,omitempty"`
	Shift      float64         `json:"shift"`
	StartSteps int             `json:"start_steps"`
	Steps      int             `json:"steps"`
	Rescues    int             `json:"rescues"`
	Pivots     int             `json:"pivots"`
	track.Reading
	Micros float64 `json:"micros"`
}

type streamResult struct {
	track.Figures
	BadLines int          `json:"bad_lines"`
	Answers  []trackReply `json:"answers"`
	readerState
}

func newTrackReply(r track.Reply) trackReply {
	if r.Err != nil {
		return trackReply{Line: r.Line, Status: badLine, Error: r.Err.Error()}
	}
	p := r.Problem
	reply := trackReply{
		Line: r.Line, Status: r.Status, Reason: r.Reason, Gap: r.Gap, Exact: r.Exact, Warnings: r.Warnings,
		Shift: r.Shift, Pivots: r.Pivots, Reading: track.ReadingOf(&r.Solution),
		X: named{p.ColumnName, slices.Clone(r.X)}, Ray: named{p.ColumnName, slices.Clone(r.Ray)},
		Duals: named{p.RowName, slices.Clone(r.Duals)}, Farkas: named{p.RowName, slices.Clone(r.Farkas)},
		StartSteps: r.StartSteps, Steps: r.Steps, Rescues: r.Rescues, Micros: r.Micros,
	}
	if objective := r.Objective; r.X != nil && r.Status != alfamove.Unbounded {
		reply.Objective = &objective
	}
	return reply
}

// stream answers line by line, or under --json all at once in its one object.
func (f *trackFlags) stream(cmd *cobra.Command, file string) error {
	p, err := f.set.read(cmd, file)
	if err != nil {
		return err
	}
	if err := lp.CheckSize(len(p.Rows), len(p.Columns)); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	changes, name := cmd.InOrStdin(), "standard input"
	if f.changes != "-" {
		opened, err := os.Open(f.changes)
		if err != nil {
			return err
		}
		defer func() { _ = opened.Close() }()
		changes, name = opened, f.changes
	}
	var result streamResult
	result.Figures, err = track.Stream(cmd.Context(), p, changes, name, f.Settings, f.replier(cmd, &result, f.changes != "-"))
	if errors.Is(err, context.Canceled) {
		err = context.Canceled
	} else if err == nil && result.BadLines > 0 {
		err = fmt.Errorf("%s: %s had no effect", name, english.Plural(result.BadLines, "refused change", ""))
	}
	return cmp.Or(f.sumUp(cmd, result), err)
}

// follow answers each problem of a set as stream answers a change.
func (f *trackFlags) follow(cmd *cobra.Command) error {
	if anyGiven(cmd, "changes") {
		return usagef("--changes is for one file, with no --instances or --vary")
	}
	set, err := f.set.load(cmd, f.generator.Seed, true, f.updates)
	if err != nil {
		return err
	}
	defer f.set.release()
	var result streamResult
	result.Figures, err = track.Follow(cmd.Context(), set, f.Settings, f.replier(cmd, &result, true))
	return cmp.Or(f.sumUp(cmd, result), err)
}

// replier prints each reply, or keeps it for --json. finite says that the updates end by themselves.
func (f *trackFlags) replier(cmd *cobra.Command, result *streamResult, finite bool) func(track.Reply) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetEscapeHTML(false)
	return func(r track.Reply) error {
		if r.Err != nil {
			result.BadLines++
			notef(cmd, "%s", printable(r.Err.Error()))
		}
		if wantsJSON(cmd) {
			result.Answers = append(result.Answers, newTrackReply(r))
			return nil
		}
		err := encoder.Encode(newTrackReply(r))
		if f.report.wanted() && finite {
			return nil // the report is to cover all of them
		}
		return err
	}
}

// sumUp reports on the updates, also those of a stream that ended early.
func (f *trackFlags) sumUp(cmd *cobra.Command, result streamResult) (err error) {
	if f.report.wanted() {
		lead := fmt.Sprintf("%s of %s, %s", english.Plural(result.Updates, "update", ""), evaluation.SomeOf(f.set.names), f.manner())
		err = f.report.write(cmd, report.StreamPage(result.Figures, lead, commandLine(cmd, f.set.names)))
	}
	if wantsJSON(cmd) {
		result.readerState = readerOf(f.Options.Policy)
		return errors.Join(err, emit(cmd, result, nil))
	}
	table := tabwriter.NewWriter(cmd.ErrOrStderr(), 0, 0, 2, ' ', 0)
	if result.Updates > 0 {
		printTable(table, report.TrackTable([]track.Drift{{Figures: result.Figures}}))
	}
	return errors.Join(err, table.Flush())
}
