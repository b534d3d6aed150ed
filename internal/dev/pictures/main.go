// Pictures draws the manual's pictures from the program's own walks, images and decodings, and from
// the published results of the density study. `go generate ./internal/dev/pictures` rewrites them.
package main

import (
	"context"
	"log"
	"os"
	"path/filepath"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/files/atomicfile"
)

//go:generate go run . ../../../docs

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: pictures FOLDER, which is the manual's")
	}
	docs := os.Args[1]
	sheets, err := drawAll(context.Background(), docs)
	if err != nil {
		log.Fatal(err)
	}
	for name, sheet := range sheets {
		if err := atomicfile.Write(filepath.Join(docs, name), sheet.WriteSVG); err != nil {
			log.Fatal(err)
		}
	}
}

// drawAll returns the pictures by their paths within the manual's folder.
func drawAll(ctx context.Context, docs string) (map[string]chart.Sheet, error) {
	x, err := newExample(ctx, exampleProblem)
	if err != nil {
		return nil, err
	}
	sheets := map[string]chart.Sheet{}
	sheets["study/solved-points.svg"], err = studyPicture(docs)
	if err != nil {
		return nil, err
	}
	for name, picture := range map[string]func(context.Context, *example) (chart.Sheet, error){
		"walk": walkPicture, "fields": fieldsPicture, "bias": biasPicture, "decoding": decodingPicture,
	} {
		sheets["method/"+name+".svg"], err = picture(ctx, x)
		if err != nil {
			return nil, err
		}
	}
	return sheets, nil
}
