package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// option is one of the user's sbatch options, as the one or two arguments that it makes.
type option []string

// name returns "-p" or "--partition".
func (o option) name() string {
	if !strings.HasPrefix(o[0], "--") {
		return o[0][:min(2, len(o[0]))]
	}
	name, _, _ := strings.Cut(o[0], "=")
	return name
}

func (o option) hasValue() bool { return len(o) > 1 || o[0] != o.name() }

// is reports whether o has one of the names. sbatch takes the beginning of a long name for it.
func (o option) is(names ...string) bool {
	own := o.name()
	return slices.ContainsFunc(names, func(name string) bool { return own == name || len(own) > 3 && strings.HasPrefix(name, own) })
}

// needValues are the options of Slurm 22 that take one. A site's plugins may add more, which sbatch checks.
var needValues = strings.Fields(`-A -B -b -C -c -D -d -e -F -G -i -J -L -M -m -N -n -o -p -q -S -t -w -x
	--account --acctg-freq --batch --bb --bbf --begin --chdir --cluster-constraint --clusters --comment --constraint --container
	--core-spec --cores-per-socket --cpu-freq --cpus-per-gpu --cpus-per-task --deadline --delay-boot --dependency --distribution
	--error --exclude --export --export-file --extra-node-info --gid --gpu-bind --gpu-freq --gpus --gpus-per-node --gpus-per-socket
	--gpus-per-task --gres --gres-flags --hint --input --job-name --kill-on-invalid-dep --licenses --mail-type --mail-user --mcs-label
	--mem --mem-bind --mem-per-cpu --mem-per-gpu --mincpus --network --nodefile --nodelist --nodes --ntasks --ntasks-per-core
	--ntasks-per-gpu --ntasks-per-node --ntasks-per-socket --open-mode --output --partition --power --prefer --priority --profile --qos
	--reservation --signal --sockets-per-node --switches --thread-spec --threads-per-core --time --time-min --tmp --uid --wckey`)

var (
	word      = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)
	quoted    = regexp.MustCompile(`"[^"]*"|'[^']*'`)
	openQuote = regexp.MustCompile(`(^|=)["']`)
)

// parseOptions cuts the user's strings where a word begins with a dash. Quotes group words as in a
// shell, and a value may also hold spaces without them.
func parseOptions(texts []string) ([]option, error) {
	var options []option
	for _, text := range texts {
		first := len(options)
		for _, raw := range word.FindAllString(text, -1) {
			if openQuote.MatchString(quoted.ReplaceAllString(raw, "_")) {
				return nil, fmt.Errorf("a quote is not closed in the sbatch options %s", text)
			}
			plain := quoted.ReplaceAllStringFunc(raw, func(q string) string { return q[1 : len(q)-1] })
			last := len(options) - 1
			isAwaited := last >= first && !options[last].hasValue()
			switch {
			case raw[0] == '-', strings.HasPrefix(plain, "-") && !isAwaited:
				options = append(options, option{plain})
			case last < first:
				return nil, fmt.Errorf("%q is not an sbatch option: write it as in --sbatch=--time=2:00:00", text)
			case isAwaited:
				options[last] = append(options[last], plain)
			default:
				options[last][len(options[last])-1] += " " + plain
			}
		}
	}
	for _, o := range options {
		if err := o.validate(); err != nil {
			return nil, err
		}
	}
	return options, nil
}

func (o option) validate() error {
	switch name := o.name(); {
	case name == "-" || name == "--":
		return fmt.Errorf("%q is not an sbatch option", o[0])
	case o.is("-a", "--array", "--wrap", "--test-only"):
		return fmt.Errorf("the sbatch option %s cannot be passed on: surfmove makes the array and its script", name)
	case o.is("-Q", "--quiet", "-h", "--help", "--usage", "-V", "--version"):
		return fmt.Errorf("the sbatch option %s cannot be passed on: surfmove needs the job's id", name)
	case !o.hasValue() && slices.Contains(needValues, name):
		return fmt.Errorf("the sbatch option %s needs a value, in the same --sbatch", name)
	}
	return nil
}

var generic = regexp.MustCompile(`^-G$|gpu|^--[gt]re`)

// isForTasksOnly is true of GPUs and other generic resources, which the finishing job would only
// queue for, and of a dependency, since that job has its own.
func (o option) isForTasksOnly() bool {
	return generic.MatchString(o.name()) || o.is("-d", "--dependency")
}

// taskVariables are the environment's way to give the options that the finishing job must not have.
var taskVariables = []string{
	"SBATCH_ARRAY_INX", "SBATCH_GRES", "SBATCH_GRES_FLAGS", "SBATCH_GPUS", "SBATCH_GPUS_PER_NODE", "SBATCH_GPUS_PER_SOCKET", "SBATCH_GPUS_PER_TASK",
	"SBATCH_GPU_BIND", "SBATCH_GPU_FREQ", "SBATCH_CPUS_PER_GPU", "SBATCH_MEM_PER_GPU", "SBATCH_TRES_PER_TASK", "SBATCH_TRES_BIND",
}
