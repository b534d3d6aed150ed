package dataset_test

import (
	"context"
	"fmt"
	"os"

	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
)

func Example() {
	dir, err := os.MkdirTemp("", "dataset")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	_, err = dataset.Generate(context.Background(), dir, dataset.Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 4, MaxDim: 4, Seed: 1},
		Field:     field.Spec{Kind: field.Cube, Density: 5},
		Problems:  100,
	}, dataset.Options{})
	if err != nil {
		panic(err)
	}

	d, err := dataset.Open(dir)
	if err != nil {
		panic(err)
	}
	reader := d.NewReader()
	defer func() { _ = reader.Close() }()
	var batch dataset.Batch
	optima := 0
	for i := range d.Batches() {
		if err := reader.Read(i, &batch); err != nil {
			panic(err)
		}
		for _, optimal := range batch.Optimal {
			if optimal {
				optima++
			}
		}
	}
	fmt.Println(optima, "optima, in images of", len(batch.Image.At(0)), "pixels")
	// Output: 100 optima, in images of 125 pixels
}
