package field

import "github.com/surfmove/surfmove/internal/numeric/vec"

// Facets is no bias image: it is the unit normal of each active row, in row order.
const Facets Kind = "facets"

var facets = shape{
	kind:    Facets,
	about:   "the normals of the active rows",
	image:   appendFacets,
	picture: facetsPicture,
	normals: facetsNormals,
}

func appendFacets(_ *Field, dst []float32, v *View) []float32 { return v.AppendRows(dst) }

// AppendRows appends the unit normals of the active rows, in the frame. They are the facets image.
func (v *View) AppendRows(dst []float32) []float32 {
	v.normal = vec.Resize(v.normal, v.Polytope.Dim())
	for _, i := range v.Active {
		v.Frame.To(v.normal, v.Polytope.Row(i))
		dst = vec.AppendRounded(dst, v.normal)
	}
	return dst
}

func facetsNormals(_ *Field, dst []float64, image []float32) []float64 {
	for _, x := range image {
		dst = append(dst, float64(x))
	}
	return dst
}

func facetsPicture(_ *Field, _, length, dim int) Picture {
	return Picture{
		Name: "normals", Note: "Each row of a picture is the unit normal of an active row, in the frame.",
		At: func(x, y float64) int {
			if length == 0 {
				return -1
			}
			return cell(y, length/dim)*dim + cell(x, dim)
		},
	}
}
