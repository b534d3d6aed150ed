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
}

func (j Job) array(tasks []int) batch {
	b := j.batch(j.Name, "task-%A_%a.log", fmt.Sprintf(`--shard "$SLURM_ARRAY_TASK_ID/%d"`, j.parts()))
	b.args = append(b.args, "--array="+Ranges(tasks))
	return b
}

func (j Job) finisher() batch {
	return j.batch(j.Name+"-finish", "finish-%j.log", shellescape.QuoteCommand(j.Finish))
}

// dependency lets the last job run even if a task fails, so that it says what is missing instead
// of waiting for ever.
const dependency = "--dependency=afterany:"

// batch puts the user's options after ours, so that they win.
func (j Job) batch(name, log, extra string) batch {
	args := []string{
		"--parsable", "--job-name=surfmove-" + name, "--nodes=1", "--ntasks=1",
		"--output=" + filepath.Join(strings.ReplaceAll(j.Logs(), "%", "%%"), log),
	}
	if j.CPUs > 0 {
		args = append(args, fmt.Sprint("--cpus-per-task=", j.CPUs))
	}
	return batch{slices.Concat(args, j.options()), fmt.Sprintf(`#!/bin/sh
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
		return fmt.Sprintf("sbatch %s%s <<'%s'\n%s%s\n", shellescape.QuoteCommand(b.args), extra, end, b.script, end)
	}
	script := "#!/bin/sh\nset -eu\n"
	if len(j.Missing) == 0 {
		return script + "# Nothing is missing.\n"
	}
	return script + "mkdir -p " + shellescape.Quote(j.Logs()) + "\n\n" +
		"submit_tasks() {\n" + call(j.array(j.tasks()), "") + "}\narray=$(submit_tasks)\n\n" +
		call(j.finisher(), ` "`+dependency+`${array%%;*}"`)
}
