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

	"github.com/spf13/cobra"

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
	p, err := f.sense.read(cmd, file)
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
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetEscapeHTML(false)
	result.Figures, err = track.Stream(cmd.Context(), p, changes, name, f.Settings, func(r track.Reply) error {
		if r.Err != nil {
			result.BadLines++
			notef(cmd, "%s", printable(r.Err.Error()))
		}
		if wantsJSON(cmd) {
			result.Answers = append(result.Answers, newTrackReply(r))
			return nil
		}
		err := encoder.Encode(newTrackReply(r))
		if f.report.wanted() && f.changes != "-" {
			return nil // a file of changes ends by itself, and the report is to cover all of it
		}
		return err
	})
	if errors.Is(err, context.Canceled) {
		err = context.Canceled
	} else if err == nil && result.BadLines > 0 {
		err = fmt.Errorf("%s: %d of its changes were refused, and had no effect", name, result.BadLines)
	}
	return cmp.Or(f.sumUp(cmd, file, result), err)
}

// sumUp reports on the updates, also those of a stream that ended early.
func (f *trackFlags) sumUp(cmd *cobra.Command, file string, result streamResult) (err error) {
	if f.report.wanted() {
		lead := fmt.Sprintf("%d updates of %s, %s", result.Updates, file, f.manner())
		err = f.report.write(cmd, report.StreamPage(result.Figures, lead, commandLine(cmd, []string{file})))
	}
	if wantsJSON(cmd) {
		return errors.Join(err, emit(cmd, result, nil))
	}
	table := tabwriter.NewWriter(cmd.ErrOrStderr(), 0, 0, 2, ' ', 0)
	if result.Updates > 0 {
		printTable(table, report.TrackTable([]track.Drift{{Figures: result.Figures}}))
	}
	return errors.Join(err, table.Flush())
}
