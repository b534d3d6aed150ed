package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
)

func init() { register(newExportCommand) }

type exportFlags struct {
	model, out    string
	rounds        int
	planes, force bool
}

type exportResult struct {
	File  string     `json:"file"`
	Arch  string     `json:"arch"`
	Field field.Spec `json:"field"`
	// Planes is false for an attention model, whose file lacks the reader, and absent for the others.
	Planes *bool `json:"planes,omitempty"`
}

func newExportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export --model MODEL --out FILE.onnx",
		Short: "Write a model as ONNX",
		Long: `Export writes a model as ONNX, with its input scaling inside and its field in the metadata. It
takes images as a dataset stores them, and answers in the frame. The file of an attention model
holds the network without its reader of planes.`,
		Example: `  surfmove export --model model.safetensors --out model.onnx
  surfmove export --model builtin:facet --rounds 32 --out facet.onnx`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.Flags().StringVar(&f.model, "model", "", modelChoices)
	cmd.Flags().StringVar(&f.out, "out", "", "the ONNX `file` to write")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
	addRoundsFlag(cmd, &f.rounds)
	cmd.Flags().BoolVar(&f.planes, "planes", false, "ONNX cannot hold the reader of an attention model; --planes=false accepts that without a warning")
	return cmd
}

func (f *exportFlags) run(cmd *cobra.Command) error {
	if f.model == "" || f.out == "" {
		return usagef("give a model with --model and the file to write with --out")
	}
	if f.planes {
		return usagef("the reader of planes solves LPs, which ONNX cannot: only --planes=false can be exported")
	}
	claim, err := claimOutput(f.out, f.force, f.model)
	if err != nil {
		return err
	}
	defer claim.Release()
	model, err := (&modelFlags{rounds: f.rounds}).open(cmd, f.model)
	if err != nil {
		return err
	}
	if err := atomicfile.Write(f.out, model.WriteONNX); err != nil {
		return err
	}
	info := model.Info()
	result, reads := exportResult{File: f.out, Arch: info.Arch, Field: info.Field}, fmt.Sprint("for the field ", info.Field)
	if net.HasPlanes(info.Arch) {
		result.Planes, reads = new(false), "without its reader of planes, for any cube, cross or star of radius 0"
	}
	if model.Planes() {
		warn(cmd, "ONNX cannot hold the reader of planes, so the file solves fewer problems than the model: eval --planes=false gives its figures")
	}
	return emit(cmd, result, func(w io.Writer) {
		fmt.Fprintf(w, "%s holds the %s network %s\n", printable(f.out), info.Arch, reads)
	})
}
