// Package slurm spreads a command over a Slurm job array, with a dependent job that finishes it.
package slurm

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Job is work in numbered items, such as shards or cells. Task i of N does the items whose number
// is i modulo N, and skips those that are done.
type Job struct {
	// Name shows in squeue.
	Name string
	// Dir is the absolute path of the folder in which the commands run.
	Dir string
	// Out is the absolute path of the folder that they fill. Logs go beside it.
	Out string
	// Command is the program and its arguments. A task adds --shard i/N, the last job adds Finish,
	// and both add --threads with the CPUs granted.
	Command, Finish []string
	Items           int
	// Missing lists the items that are not done.
	Missing []int
	// All asks for every task, so that those with nothing missing check their items.
	All bool
	// Reserve, if set, marks Out as this job's just before the array is submitted, so that the tasks
	// need not race to do it. undo is called if sbatch refuses the array.
	Reserve func() (undo func() error, err error)

	// MaxTasks caps the array, as sites do.
	MaxTasks int
	// CPUs for each task, or 0 for the site's default.
	CPUs int
	// Sbatch holds the user's options. One string may hold several, such as "-p long --time=2:00".
	// The finishing job gets those that are not for the tasks only, and then SbatchFinish.
	Sbatch, SbatchFinish []string
}

// Logs returns the folder of the jobs' output.
func (j Job) Logs() string { return j.Out + ".slurm" }

// Validate reports what Slurm could not be asked for. It does not look at the items.
func (j Job) Validate() error {
	if j.MaxTasks < 1 {
		return fmt.Errorf("an array cannot have %d tasks", j.MaxTasks)
	}
	if strings.Contains(filepath.ToSlash(j.Logs()), `\`) {
		return errors.New("sbatch cannot write its logs to a path with a backslash: choose another folder")
	}
	_, errTasks := parseOptions(j.Sbatch)
	_, errFinish := parseOptions(j.SbatchFinish)
	return errors.Join(errTasks, errFinish)
}

func (j Job) parts() int { return min(j.Items, j.MaxTasks) }

// tasks returns the tasks to run, ascending.
func (j Job) tasks() []int {
	var tasks []int
	for _, item := range j.Missing {
		tasks = append(tasks, item%j.parts())
	}
	for task := 0; j.All && task < j.parts(); task++ {
		tasks = append(tasks, task)
	}
	slices.Sort(tasks)
	return slices.Compact(tasks)
}

// key is equal for two jobs whose tasks do the same.
func (j Job) key() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %d", j.Dir, j.Command, j.parts()))
	return fmt.Sprintf("%x", sum[:6])
}

// Ranges writes ascending numbers as sbatch does: 0-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for from := 0; from < len(numbers); {
		to := from
		for to+1 < len(numbers) && numbers[to+1] == numbers[to]+1 {
			to++
		}
		part := strconv.Itoa(numbers[from])
		if to > from {
			part += "-" + strconv.Itoa(numbers[to])
		}
		parts, from = append(parts, part), to+1
	}
	return strings.Join(parts, ",")
}
