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

func ExampleSampler() {
	sampler, err := dataset.NewSampler(dataset.Settings{
		Generator: lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 3, MaxDim: 3, Seed: 1},
		Field:     field.Spec{Kind: field.Facets},
	})
	if err != nil {
		panic(err)
	}
	var walk dataset.Batch
	if err := sampler.Append(&walk, 0); err != nil {
		panic(err)
	}
	for i := range walk.Len() {
		fmt.Printf("step %d: %d active, slope %.2f\n", walk.Step[i], walk.Active[i], walk.Slope[i])
	}
	// Output:
	// step 0: 1 active, slope 0.75
	// step 1: 2 active, slope 0.71
	// step 2: 3 active, slope 0.00
}
