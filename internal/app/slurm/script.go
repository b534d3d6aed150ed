package slurm

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"al.essio.dev/pkg/shellescape"
)

// batch is one call of sbatch. The user's text is in its arguments and never in #SBATCH lines,
// which have quoting rules of their own.
type batch struct {
	args   []string
	script string
	// unset lists the environment variables that sbatch must not see.
	unset []string
}

func (j Job) array(tasks []int) batch {
	options, _ := parseOptions(j.Sbatch) // Validate has passed them
	b := j.batch(j.Name, "task-%A_%a.log", fmt.Sprintf(`--shard "$SLURM_ARRAY_TASK_ID/%d"`, j.parts()), options)
	b.args = slices.Insert(b.args, 0, "--array="+Ranges(tasks))
	return b
}

func (j Job) finisher() batch {
	shared, _ := parseOptions(j.Sbatch)
	own, _ := parseOptions(j.SbatchFinish)
	b := j.batch(j.Name+"-finish", "finish-%j.log", shellescape.QuoteCommand(j.Finish), append(slices.DeleteFunc(shared, option.isForTasksOnly), own...))
	b.unset = taskVariables
	return b
}

// dependency lets the last job run even if a task fails, so that it says what is missing instead
// of waiting for ever.
const dependency = "--dependency=afterany:"

// batch puts the user's options last, so that they win, and none can take one of ours for its value.
func (j Job) batch(name, log, extra string, options []option) batch {
	args := []string{
		"--parsable", "--job-name=surfmove-" + name, "--nodes=1", "--ntasks=1",
		"--output=" + filepath.Join(strings.ReplaceAll(j.Logs(), "%", "%%"), log),
	}
	if j.CPUs > 0 {
		args = append(args, fmt.Sprint("--cpus-per-task=", j.CPUs))
	}
	return batch{args: append(args, slices.Concat(options...)...), script: fmt.Sprintf(`#!/bin/sh
set -eu
cd %s
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"
exec %s %s --threads "$GOMAXPROCS"
`, shellescape.Quote(j.Dir), shellescape.QuoteCommand(j.Command), extra)}
}

// Script returns a shell script that submits every task with a missing item, and the last job.
func (j Job) Script() string {
	// The key is a digest of the script's contents, so none of its lines can equal this.
	end := "END_" + j.key()
	call := func(b batch, extra string) string {
		return fmt.Sprintf("sbatch %s%s <<'%s'\n%s%s\n", extra, shellescape.QuoteCommand(b.args), end, b.script, end)
	}
	script := "#!/bin/sh\nset -eu\n"
	if len(j.tasks()) == 0 {
		return script + "# Nothing is missing.\n"
	}
	return script + "mkdir -p " + shellescape.Quote(j.Logs()) + "\n\n" +
		"submit_tasks() {\n" + call(j.array(j.tasks()), "") + "}\narray=$(submit_tasks)\n\n" +
		"unset " + strings.Join(taskVariables, " ") + "\n" +
		call(j.finisher(), `"`+dependency+`${array%%;*}" `)
}
