package slurm

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/internal/atomicfile"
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
// that finishes after them all. With nothing missing it does nothing.
func (j Job) Submit(ctx context.Context) (Submission, error) {
	s := Submission{Tasks: []int{}, Queued: []int{}, Logs: j.Logs()}
	if err := j.Validate(); err != nil || len(j.Missing) == 0 {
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
		s.Array, err = j.sbatch(ctx, j.array(s.Tasks), &live, false)
		if err != nil {
			return s, err
		}
		arrays = append(arrays, s.Array)
	}
	last := j.finisher()
	last.args = append(last.args, dependency+strings.Join(arrays, ":"))
	s.Finish, err = j.sbatch(ctx, last, &live, true)
	if err != nil {
		return s, fmt.Errorf("the tasks are in the queue, but the job that finishes them is not, so run the command again: %w", err)
	}
	return s, nil
}

// parsable matches sbatch's answer, which a site's wrapper may surround with other lines.
var parsable = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)

func (j Job) sbatch(ctx context.Context, b batch, jobs *[]entry, finishes bool) (id string, err error) {
	out, err := call(ctx, b.script, "sbatch", b.args...)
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

func (j Job) journal() string { return filepath.Join(j.Logs(), "jobs.json") }

// liveJobs returns the recorded jobs that are still to run or running, oldest first.
func (j Job) liveJobs(ctx context.Context) ([]entry, error) {
	text, err := os.ReadFile(j.journal())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var jobs []entry
	if err == nil {
		err = json.Unmarshal(text, &jobs)
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s, which can be removed once none of its jobs is queued: %w", j.journal(), err)
	}
	queues := map[string]string{}
	var live []entry
	for _, e := range jobs {
		if _, asked := queues[e.Cluster]; !asked {
			// Asking by id fails once Slurm has forgotten a job.
			args := []string{"--noheader", "--all", "--array", "--user=" + strconv.Itoa(os.Getuid()), "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %K"}
			if e.Cluster != "" {
				args = append(args, "--clusters="+e.Cluster)
			}
			queues[e.Cluster], err = call(ctx, "", "squeue", args...)
			if err != nil {
				return nil, err
			}
		}
		queued := false
		for line := range strings.Lines(queues[e.Cluster]) {
			if id, task, _ := strings.Cut(strings.TrimSpace(line), " "); id == e.ID {
				queued = true
				if i, err := strconv.Atoi(task); err == nil {
					e.tasks = append(e.tasks, i)
				}
			}
		}
		if queued {
			live = append(live, e)
		}
	}
	return live, nil
}

func call(ctx context.Context, stdin, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH: run this on a cluster's login node, or print the scripts with --slurm-print", program)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), nil
}
