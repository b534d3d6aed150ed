package cli

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
	"github.com/surfmove/surfmove/internal/parallel"
)

func init() { register(newDevicesCommand) }

type devicesResult struct {
	Kernels string `json:"cpu_kernels"`
	Threads int    `json:"cpu_threads"`
	// Speeds are the CPU's, under --benchmark.
	Speeds []nn.Speed    `json:"cpu_speeds,omitempty"`
	Cards  []checkedCard `json:"cards"`
	// NoCUDA says why there is no card.
	NoCUDA string `json:"no_cuda,omitempty"`
}

type checkedCard struct {
	cuda.Card
	// Check is "passed", or the reason why the card cannot train.
	Check  string     `json:"check"`
	Speeds []nn.Speed `json:"speeds,omitempty"`
}

func newDevicesCommand() *cobra.Command {
	var benchmark bool
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the CPU and the NVIDIA cards, and check each card's kernels against the CPU's",
		Long: `Devices lists what train can use, and runs the self-check on every card. Having no card is no
failure. A card that is there and cannot train is one.`,
		Example: "  surfmove devices\n  surfmove devices --benchmark",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return runDevices(cmd, benchmark) },
	}
	cmd.Flags().BoolVar(&benchmark, "benchmark", false, "also time the training of each architecture on each device, for a second each")
	return cmd
}

func runDevices(cmd *cobra.Command, benchmark bool) error {
	level, err := kernel.Best()
	if err != nil {
		return err
	}
	result := devicesResult{Kernels: level.String(), Threads: parallel.Threads(0), Cards: []checkedCard{}}
	speeds := func(device string) ([]nn.Speed, error) {
		if !benchmark {
			return nil, nil
		}
		return nn.MeasureSpeeds(cmd.Context(), device, result.Threads, time.Second)
	}
	result.Speeds, err = speeds("cpu")
	if err != nil {
		return err
	}
	cards, err := cuda.Cards()
	if err != nil {
		result.NoCUDA = withFlags(err.Error())
	}
	var failure error
	for _, card := range cards {
		checked := checkedCard{Card: card, Check: "passed"}
		device, err := cuda.Open(card.Device, nn.Kernels()...)
		if err == nil {
			err = device.Close()
		}
		if err == nil {
			checked.Speeds, err = speeds(card.Device)
		}
		if err != nil {
			checked.Check, failure = withFlags(err.Error()), errors.New("a card cannot train")
		}
		result.Cards = append(result.Cards, checked)
	}
	return errors.Join(failure, emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "cpu\t%s, %s kernels\n", english.Plural(result.Threads, "thread", ""), result.Kernels)
		printSpeeds(w, result.Speeds, nil)
		if result.NoCUDA != "" {
			fmt.Fprintf(w, "cuda\t%s\n", result.NoCUDA)
		}
		for _, c := range result.Cards {
			fmt.Fprintf(w, "%s\t%s, %s, compute capability %s, driver for CUDA %s\n\tself-check: %s\n",
				c.Device, printable(c.Name), humanize.IBytes(c.MemoryBytes), c.Capability, c.Driver, c.Check)
			printSpeeds(w, c.Speeds, result.Speeds)
		}
	}))
}

// printSpeeds prints a device's speeds, beside the CPU's unless those are nil.
func printSpeeds(w io.Writer, speeds, cpu []nn.Speed) {
	for i, s := range speeds {
		fmt.Fprintf(w, "\ttrains %s (%s, batch %d) at %s samples/s", s.Arch, s.Data, s.Batch, humanize.Comma(int64(s.SamplesPerSecond)))
		if cpu != nil {
			fmt.Fprintf(w, ", %.3g times the CPU's speed", s.SamplesPerSecond/cpu[i].SamplesPerSecond)
		}
		fmt.Fprintln(w)
	}
}
