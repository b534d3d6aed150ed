// Command _gen writes the assembly kernels, and their Go declarations, into the
// folder named by its argument.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

// generators[name] writes the kernels of name_amd64.s. It is called once for
// each instruction set.
var generators = map[string]func(v *vec){}

// evexOnly matches the registers that AVX2 lacks. avo hands them out without
// complaint when a kernel needs more than sixteen.
var evexOnly = regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run . FOLDER")
	}
	for name, generator := range generators {
		if err := write(filepath.Join(os.Args[1], name+"_amd64"), generator); err != nil {
			log.Fatalf("%s: %v", name, err)
		}
	}
}

func write(stem string, generator func(v *vec)) error {
	ctx := build.NewContext()
	ctx.ConstraintExpr("!purego")
	data := newPool(filepath.Base(stem))
	generator(&vec{Context: ctx, pool: data, lanes: 8, suffix: "AVX2"})
	generator(&vec{Context: ctx, pool: data, lanes: 16, suffix: "AVX512"})
	data.emit(ctx)
	file, err := ctx.Result()
	if err != nil {
		return err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}
	config := printer.Config{Name: "internal/nn/kernel/_gen", Pkg: "kernel"}
	for extension, p := range map[string]printer.Printer{".s": printer.NewGoAsm(config), ".go": printer.NewStubs(config)} {
		text, err := p.Print(file)
		if err != nil {
			return err
		}
		for _, function := range bytes.Split(text, []byte("\nTEXT ")) {
			name, _, _ := bytes.Cut(function, []byte("("))
			if bytes.HasSuffix(name, []byte("AVX2")) && evexOnly.Match(function) {
				return fmt.Errorf("%s needs more than 16 vector registers", name)
			}
		}
		if err := os.WriteFile(stem+extension, text, 0o644); err != nil {
			return err
		}
	}
	return nil
}
