package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

// Submission says what Submit did.
type Submission struct {
	// Array and Finish are the ids of the new jobs, or "".
	Array  string `json:"array_job"`
	Finish string `json:"finish_job"`
	// Tasks were submitted now. Queued ones were still waiting or running.
	Tasks  []int  `json:"tasks"`
	Queued []int  `json:"queued_tasks"`
	Logs   string `json:"logs"`
}

// entry records a submitted job in the folder of the logs, so that a later run finds it in the
// queue whatever name the user gave it.
type entry struct {
	ID       string `json:"id"`
	Cluster  string `json:"cluster,omitempty"`
	Key      string `json:"key"`
	Finishes bool   `json:"finishes"`
	tasks    []int
}

// Submit submits the tasks that have a missing item and are not in the queue already, and a job
// that finishes after them all. With no task to run it does nothing.
func (j Job) Submit(ctx context.Context) (Submission, error) {
	s := Submission{Tasks: []int{}, Queued: []int{}, Logs: j.Logs()}
	if err := j.Validate(); err != nil || len(j.tasks()) == 0 {
		return s, err
	}
	// Two submissions at once would each miss the other's jobs, and one journal would be lost.
	claim, err := atomicfile.ClaimFolder(j.Logs(), false)
	if err != nil {
		return s, err
	}
	defer claim.Release()
	live, err := j.liveJobs(ctx)
	if err != nil {
		return s, err
	}
	var arrays []string
	for _, e := range live {
		if e.Key != j.key() {
			return s, fmt.Errorf("job %s, from another command, is still at work on %s: wait for it, or scancel it", e.ID, j.Out)
		}
		if !e.Finishes {
			arrays, s.Queued = append(arrays, e.ID), append(s.Queued, e.tasks...)
		}
	}
	slices.Sort(s.Queued)
	s.Tasks = slices.DeleteFunc(j.tasks(), func(task int) bool { return slices.Contains(s.Queued, task) })
	if len(s.Tasks) == 0 && live[len(live)-1].Finishes {
		return s, nil
	}
	if len(s.Tasks) > 0 {
		s.Array, err = j.submitArray(ctx, s.Tasks, &live)
		if err != nil {
			return s, err
		}
		arrays = append(arrays, s.Array)
	}
	last := j.finisher()
	last.args = slices.Insert(last.args, 0, dependency+strings.Join(arrays, ":"))
	s.Finish, err = j.sbatch(ctx, last, &live, true)
	if err != nil {
		return s, fmt.Errorf("the tasks are in the queue, but the job that finishes them is not, so run the command again, with --sbatch-finish if that job needs other options: %w", err)
	}
	return s, nil
}

func (j Job) submitArray(ctx context.Context, tasks []int, jobs *[]entry) (id string, err error) {
	undo := func() error { return nil }
	if j.Reserve != nil {
		undo, err = j.Reserve()
		if err != nil {
			return "", err
		}
	}
	id, err = j.sbatch(ctx, j.array(tasks), jobs, false)
	if id == "" {
		err = errors.Join(err, undo())
	}
	return id, err
}

// parsable matches sbatch's answer, which a site's wrapper may surround with other lines.
var parsable = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)

func (j Job) sbatch(ctx context.Context, b batch, jobs *[]entry, finishes bool) (id string, err error) {
	out, err := call(ctx, b.script, func(name string) bool { return slices.Contains(b.unset, name) }, "sbatch", b.args...)
	if err != nil {
		return "", err
	}
	match := parsable.FindStringSubmatch(out)
	if match == nil {
		return "", fmt.Errorf("sbatch printed %q, which is not a job's id", out)
	}
	*jobs = append(*jobs, entry{ID: match[1], Cluster: match[2], Key: j.key(), Finishes: finishes})
	text, err := json.MarshalIndent(*jobs, "", "  ")
	if err != nil {
		return "", err
	}
	return match[1], atomicfile.ReplaceBytes(j.journal(), text)
}
