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

	// MaxTasks caps the array, as sites do.
	MaxTasks int
	// CPUs for each task, or 0 for the site's default.
	CPUs int
	// Sbatch holds the user's options. One string may hold several, such as "-p long --time=2:00".
	Sbatch []string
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
	for _, value := range j.Sbatch {
		if !strings.HasPrefix(strings.TrimSpace(value), "-") {
			return fmt.Errorf("%q is not an sbatch option: write it as in --sbatch=--time=2:00:00", value)
		}
	}
	for _, option := range j.options() {
		name, _, _ := strings.Cut(option, "=")
		if slices.Contains([]string{"--array", "--wrap", "--test-only"}, name) || strings.HasPrefix(name, "-a") {
			return fmt.Errorf("the sbatch option %s cannot be passed on: surfmove makes the array and its script", name)
		}
	}
	return nil
}

// options cuts the user's strings where a word begins with a dash, so a value may hold spaces.
func (j Job) options() (args []string) {
	for _, value := range j.Sbatch {
		for _, word := range strings.Fields(value) {
			last := len(args) - 1
			isBareOption := last >= 0 && args[last][0] == '-' && !strings.Contains(args[last], "=")
			if word[0] == '-' || isBareOption || last < 0 {
				args = append(args, word)
			} else {
				args[last] += " " + word
			}
		}
	}
	return args
}

func (j Job) parts() int { return min(j.Items, j.MaxTasks) }

// tasks returns the tasks that have a missing item, ascending.
func (j Job) tasks() []int {
	tasks := make([]int, len(j.Missing))
	for i, item := range j.Missing {
		tasks[i] = item % j.parts()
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
