package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/kernel"
	"github.com/surfmove/surfmove/internal/kernel/cuda"
	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/parallel"
)

func init() { register(newDevicesCommand) }

type devicesResult struct {
	Kernels string        `json:"cpu_kernels"`
	Threads int           `json:"cpu_threads"`
	Cards   []checkedCard `json:"cards"`
	// NoCUDA says why there is no card.
	NoCUDA string `json:"no_cuda,omitempty"`
}

type checkedCard struct {
	cuda.Card
	// Check is "passed", or the reason why the card cannot train.
	Check string `json:"check"`
}

func newDevicesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "devices",
		Short: "List the CPU and the NVIDIA cards, and check each card's kernels against the CPU's",
		Long: `Devices lists what train can use, and runs the self-check on every card. Having no card is no
failure. A card that is there and cannot train is one.`,
		Example: "  surfmove devices",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return runDevices(cmd) },
	}
}

func runDevices(cmd *cobra.Command) error {
	level, err := kernel.Best()
	if err != nil {
		return err
	}
	result := devicesResult{Kernels: level.String(), Threads: parallel.Threads(0), Cards: []checkedCard{}}
	cards, err := cuda.Cards()
	if err != nil {
		result.NoCUDA = err.Error()
	}
	var failure error
	for _, card := range cards {
		check := "passed"
		device, err := cuda.Open(card.Device, nn.Kernels()...)
		if err == nil {
			err = device.Close()
		}
		if err != nil {
			check, failure = err.Error(), errors.New("a card cannot train")
		}
		result.Cards = append(result.Cards, checkedCard{card, check})
	}
	return errors.Join(failure, emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "cpu\t%d threads, %s kernels\n", result.Threads, result.Kernels)
		if result.NoCUDA != "" {
			fmt.Fprintf(w, "cuda\t%s\n", result.NoCUDA)
		}
		for _, c := range result.Cards {
			fmt.Fprintf(w, "%s\t%s, %s, compute capability %s, driver for CUDA %s\n\tself-check: %s\n",
				c.Device, printable(c.Name), humanize.IBytes(c.MemoryBytes), c.Capability, c.Driver, c.Check)
		}
	}))
}
