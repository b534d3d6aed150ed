package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/app/slurm"
)

// shardValue is the value of --shard. Without the flag it is part 0 of 0.
type shardValue struct{ part, parts int }

func (v *shardValue) Type() string { return "i/N" }

func (v *shardValue) String() string {
	if v.parts == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", v.part, v.parts)
}

// Set takes N/N for 0/N, so that counting from 0 and from 1 both cover every part.
func (v *shardValue) Set(s string) error {
	first, last, _ := strings.Cut(s, "/")
	part, errPart := strconv.Atoi(first)
	parts, errParts := strconv.ParseInt(last, 10, 32)
	if errPart != nil || errParts != nil || parts < 1 || part < 0 || part > int(parts) {
		return errors.New("give a part and the number of parts, such as 0/4 to 3/4, or 1/4 to 4/4")
	}
	*v = shardValue{part % int(parts), int(parts)}
	return nil
}

// slurmFlags are the flags that spread a command over processes.
type slurmFlags struct {
	shard                 shardValue
	submit, print, finish bool
	tasks                 int
	sbatch, sbatchFinish  []string
}

// addSlurmFlags adds them. items is what the command's work comes in, such as "shards".
func addSlurmFlags(cmd *cobra.Command, f *slurmFlags, items string) {
	flags := cmd.Flags()
	flags.Var(&f.shard, "shard", "make only the "+items+" whose number is i modulo N, in a folder shared with other processes")
	flags.BoolVar(&f.submit, "slurm", false, "submit the missing "+items+" as a Slurm job array")
	flags.BoolVar(&f.print, "slurm-print", false, "print the script that would submit them, instead")
	flags.IntVar(&f.tasks, "slurm-tasks", 100, "the most tasks in the array")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "pass `options` on to sbatch, as in --sbatch=--time=2:00:00 (repeatable)")
	flags.StringArrayVar(&f.sbatchFinish, "sbatch-finish", nil, "further `options` for the job that finishes, which asks for no GPU (repeatable)")
	flags.BoolVar(&f.finish, "finish", false, "make no "+items+": only complete the folder, or name those that are missing")
}

// job returns the running command as a Slurm job without its items, or nil if Slurm is not asked
// for. out is the folder that it fills.
func (f *slurmFlags) job(cmd *cobra.Command, args []string, out string) (*slurm.Job, error) {
	flags := cmd.Flags()
	switch {
	case !f.submit && !f.print && anyGiven(cmd, "sbatch", "sbatch-finish", "slurm-tasks"):
		return nil, usagef("--sbatch, --sbatch-finish and --slurm-tasks need --slurm")
	case !f.submit && !f.print:
		return nil, nil
	case anyGiven(cmd, "shard", "finish"):
		return nil, usagef("--slurm gives its jobs their own --shard and --finish, so leave those out")
	case f.print && flags.Changed("force"):
		return nil, usagef("--slurm-print replaces nothing, so it does not go with --force")
	}
	command, err := ownProgram(cmd)
	if err != nil {
		return nil, err
	}
	command = append(command, flagWords(cmd, joined, "slurm", "slurm-print", "slurm-tasks", "sbatch", "sbatch-finish", "verify", "threads", "force", "json")...)
	for _, arg := range args {
		if strings.HasPrefix(arg, "-") {
			arg = "./" + arg
		}
		command = append(command, arg)
	}
	job := &slurm.Job{Name: cmd.Name(), Command: command, Finish: []string{"--finish"}, MaxTasks: f.tasks, Sbatch: f.sbatch, SbatchFinish: f.sbatchFinish}
	job.CPUs, _ = flags.GetInt("threads") // 0 without the flag
	job.Dir, err = os.Getwd()
	if err != nil {
		return nil, err
	}
	job.Out, err = filepath.Abs(out)
	if err != nil {
		return nil, err
	}
	if err := job.Validate(); err != nil {
		return nil, usagef("%w", err)
	}
	// Submit also refuses over another command's jobs, but by then --force has cleared the folder.
	if force, _ := flags.GetBool("force"); force {
		if err := job.CheckIdle(cmd.Context()); err != nil {
			return nil, fmt.Errorf("--force replaced nothing: %w", err)
		}
	}
	return job, nil
}

// ownProgram returns the words that start cmd in a new process.
func ownProgram(cmd *cobra.Command) ([]string, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(program, filepath.Join(os.TempDir(), "go-build")) {
		return nil, errors.New("`go run` removes its program before the jobs start: run `go install ./cmd/surfmove` and use that")
	}
	if info, ok := debug.ReadBuildInfo(); ok && path.Base(info.Path) == cmd.Name() {
		return []string{program}, nil // the command's own program
	}
	return []string{program, cmd.Name()}, nil
}

// run submits or prints the job for the missing ones of its items, and reports that.
func (f *slurmFlags) run(cmd *cobra.Command, job *slurm.Job, items int, missing []int) error {
	job.Items, job.Missing = items, missing
	if f.print {
		if !wantsJSON(cmd) {
			_, err := io.WriteString(cmd.OutOrStdout(), job.Script())
			return err
		}
		return emit(cmd, map[string]string{"script": job.Script()}, nil)
	}
	s, err := job.Submit(cmd.Context())
	if err != nil {
		return err
	}
	return emit(cmd, struct {
		slurm.Submission
		Missing int `json:"missing"`
	}{s, len(missing)}, func(w io.Writer) {
		if len(missing) == 0 && !job.All {
			fmt.Fprintln(w, "Nothing is missing, so nothing was submitted.")
			return
		}
		fmt.Fprintf(w, "missing\t%d of %d\n", len(missing), items)
		if len(s.Queued) > 0 {
			fmt.Fprintf(w, "already queued\ttasks %s\n", slurm.Ranges(s.Queued))
		}
		if s.Array != "" {
			fmt.Fprintf(w, "submitted\ttasks %s, as job %s\n", slurm.Ranges(s.Tasks), s.Array)
		}
		if s.Finish != "" {
			fmt.Fprintf(w, "finished by\tjob %s\n", s.Finish)
		}
		fmt.Fprintf(w, "logs\t%s\n", printable(s.Logs))
	})
}
