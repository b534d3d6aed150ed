package attention

import "github.com/surfmove/surfmove/pkg/field"

// An Input is one image as the first layer takes it, for another implementation of the network.
type Input struct {
	// Tokens has a row for each token, with its n coordinates and a 1, and Features has one too.
	// Anchors has a row for each axis.
	Tokens, Features, Context, Anchors []float32
}

// InputOf reads a plain image of radius 0, and makes its tokens.
func InputOf(f *field.Field, image []float32) Input {
	var e encoder
	e.add(newPointSet(f), image, true)
	return Input{e.tokens, e.features, e.context, e.anchors}
}
