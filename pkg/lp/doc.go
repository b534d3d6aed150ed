// Package lp holds linear programs in two forms: a [Problem] as its author wrote it, and a
// [Polytope], the form that the surface movement method walks on. A [Generator] draws random
// problems. File formats are in the sub-packages.
package lp
