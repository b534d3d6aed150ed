// Package net trains, stores and runs the networks that stand in for the exact direction.
//
// Begin with [Train], which fits a network to datasets, or with [Load], which reads one from its
// safetensors file. [TrainFile] also saves the result, and can be called again after an interruption.
// [BuiltinFacet], [BuiltinGraph] and [BuiltinAttention] return the models that come with the package.
// Each gives a [Model], which is a [surface.Policy]: hand it to a [surface.Walker], to the solver in
// Package alfamove, or to package evaluate.
//
// There are five architectures:
//
//   - mlp and cnn read a bias image of one dimension, and give a direction.
//   - attention reads a bias image of any dimension and density, and corrects a fixed rule's direction.
//   - graph ranks the normals that a mosaic or the facets image shows, in any dimension.
//   - facet ranks the active rows by conjugate gradients with a learned correction.
//
// A model does not change. Its methods WithField, WithPlanes and WithRounds return variants of it, and
// Untrained returns the control that shows what learning adds. Save and WriteONNX write it, and Info
// tells how it was trained.
package net
