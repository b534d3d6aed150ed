package net_test

import (
	"context"
	"fmt"
	"log"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp/lpfile"
	"github.com/surfmove/surfmove/pkg/net"
)

// A model is a policy, so it can choose the steps of a solve.
func ExampleBuiltinFacet() {
	model, err := net.BuiltinFacet()
	if err != nil {
		log.Fatal(err)
	}
	problem, _, err := lpfile.Read("../../datasets/examples/workshop.mps")
	if err != nil {
		log.Fatal(err)
	}
	s, err := alfamove.Solve(context.Background(), problem, alfamove.Options{Policy: model})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.2f, with %d rescues\n", s.Status, s.Objective, s.Rescues)
	// Output: optimal at 3582.35, with 0 rescues
}

func ExampleTrain() {
	model, err := net.Train(context.Background(), net.Options{Data: []string{"../../datasets/sample"}, Hidden: []int{32, 32}, Epochs: 20, Batch: 32})
	if err != nil {
		log.Fatal(err)
	}
	info := model.Info()
	fmt.Println(info.Arch, "on", info.Field, "learned:", info.Training.Best().ValidationCosine > 0.8)
	// Output: mlp on cube (n=3, density 5, radius 0) learned: true
}
