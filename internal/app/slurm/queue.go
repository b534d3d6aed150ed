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
	"slices"
	"strconv"
	"strings"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

func (j Job) journal() string { return filepath.Join(j.Logs(), "jobs.json") }

// CheckIdle returns an error if any job that was submitted for Out is still to run or running.
func (j Job) CheckIdle(ctx context.Context) error {
	live, err := j.liveJobs(ctx)
	if err != nil || len(live) == 0 {
		return err
	}
	ids := make([]string, len(live))
	for i, e := range live {
		ids[i] = e.ID
	}
	return fmt.Errorf("jobs are still at work on %s: wait for them, or run `scancel %s`", j.Out, strings.Join(ids, " "))
}

// liveJobs returns the recorded jobs that are still to run or running, oldest first.
func (j Job) liveJobs(ctx context.Context) ([]entry, error) {
	text, err := atomicfile.ReadFile(j.journal())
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
			queues[e.Cluster], err = call(ctx, "", isQueueSetting, "squeue", args...)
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

// isQueueSetting is true of the variables with which users narrow or restyle what squeue shows. A
// job that they hide would be submitted again.
func isQueueSetting(name string) bool {
	return strings.HasPrefix(name, "SQUEUE_") && name != "SQUEUE_FEDERATION" || name == "SLURM_CLUSTERS"
}

// call runs a Slurm command, without the environment variables for which unset is true.
func call(ctx context.Context, stdin string, unset func(name string) bool, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return unset(name)
	})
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
