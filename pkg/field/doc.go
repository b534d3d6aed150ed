// Package field turns the neighbourhood of a point on a polytope into what a network reads.
//
// Begin with a [Spec], which names a receptive field: its [Kind], dimension, density and radius, and
// whether it has the floor. A Spec also answers what its images look like, so that a caller need not
// know the kinds: [Spec.Points], [Spec.Channels], [Spec.ImageLen], [Spec.AnyDim], [Spec.HasNormals].
// [New] builds the [Field], and [Field.AppendImage] images a [View], which is a polytope seen from a
// point u. The walker of package surface keeps a View up to date at every step.
//
// Images and labels are written in the [Frame], whose last axis is the unit objective e. The field's
// points lie in the hyperplane through u across e. The line along e through such a point leaves the
// polytope upwards at the bias and downwards at the floor.
//
//   - [Cube], [Cross] and [Star] hold the bias at each point, and the floor on request.
//   - [Custom] holds the same at the points of a [Table], from [NewTable] or [ReadTable].
//   - [Mosaic] adds their slopes. A slope is a row's normal in other words, and
//     [Field.AppendNormals] reads those back. [View.AppendTile] takes one more tile anywhere.
//   - [Facets] is the normals of all active rows, in any dimension.
//
// For training, [Field.Lattice] gives a convolution its neighbours, and [Field.Symmetries] makes more
// pairs from one. [Field.AppendVisible] tells which rows an image shows, and [Field.Pictures] how to
// draw it.
package field
