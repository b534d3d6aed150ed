package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/surfmove/surfmove/internal/files/atomicfile"
	"github.com/surfmove/surfmove/pkg/field"
)

func init() { register(newExportCommand) }

type exportFlags struct {
	model, out string
	rounds     int
	force      bool
}

type exportResult struct {
	File  string     `json:"file"`
	Arch  string     `json:"arch"`
	Field field.Spec `json:"field"`
}

func newExportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export --model MODEL --out FILE.onnx",
		Short: "Write a model as ONNX",
		Long: `Export writes a model as ONNX, with its input scaling inside and its field in the metadata. It
takes any number of images as a dataset stores them, and answers in the frame.`,
		Example: `  surfmove export --model model.safetensors --out model.onnx
  surfmove export --model builtin --rounds 32 --out facet.onnx`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.Flags().StringVar(&f.model, "model", "", "a model `file`, builtin or builtin:graph")
	cmd.Flags().StringVar(&f.out, "out", "", "the ONNX `file` to write")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace that file if it exists")
	addRoundsFlag(cmd, &f.rounds)
	return cmd
}

func (f *exportFlags) run(cmd *cobra.Command) error {
	if f.model == "" || f.out == "" {
		return usagef("give a model with --model and the file to write with --out")
	}
	claim, err := claimOutput(f.out, f.force, f.model)
	if err != nil {
		return err
	}
	defer claim.Release()
	model, err := loadModel(f.model, f.rounds)
	if err != nil {
		return err
	}
	if err := atomicfile.Write(f.out, model.WriteONNX); err != nil {
		return err
	}
	info := model.Info()
	return emit(cmd, exportResult{f.out, info.Arch, info.Field}, func(w io.Writer) {
		fmt.Fprintf(w, "%s holds the %s network for the field %v\n", printable(f.out), info.Arch, info.Field)
	})
}
