package cli

import (
	"bufio"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/pkg/dataset"
)

func init() { register(newCheckBatchesCommand) }

// The Python package runs this beside its own reading, since neither NumPy nor pyarrow has CRC-32C.
func newCheckBatchesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check-batches DATASET",
		Short: "Check the record batches whose numbers come on standard input",
		Long: `Check-batches prints the dataset's ID, and then a line for each sound batch: its shard, offset and size.
It stops at the first damaged one. It serves the Python package, and may change with it.`,
		Example: "  seq 0 2 | surfmove check-batches data",
		Hidden:  true,
		Args:    cobra.ExactArgs(1),
		RunE:    checkBatches,
	}
}

func checkBatches(cmd *cobra.Command, args []string) error {
	d, err := dataset.Open(args[0])
	if err != nil {
		return err
	}
	reader, numbers, out := d.NewReader(), bufio.NewScanner(cmd.InOrStdin()), cmd.OutOrStdout()
	defer func() { _ = reader.Close() }()
	if _, err := fmt.Fprintln(out, d.ID()); err != nil {
		return err
	}
	for numbers.Scan() {
		batch, err := strconv.Atoi(numbers.Text())
		if err != nil {
			return fmt.Errorf("%q is not the number of a batch", numbers.Text())
		}
		at, err := reader.Check(batch)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(out, at.Shard, at.Offset, at.Size); err != nil {
			return err
		}
	}
	return numbers.Err()
}
