package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// mostCorners bounds a hull. Those furthest out come first, so what is left out hardly shows.
	mostCorners = 120
	// A point lies beyond a face if it is further from it than flatRelTol times the body's size.
	flatRelTol = 1e-9
)

// Hull returns the boundary of a convex body, as triangles with outward normals. furthest returns a
// corner of the body that is furthest in a direction.
func Hull(furthest func(towards r3.Vec) r3.Vec) []r3.Triangle {
	type face struct {
		r3.Triangle
		beyond r3.Vec // the corner furthest beyond it
	}
	newFace := func(a, b, c r3.Vec) face {
		t := r3.Triangle{a, b, c}
		return face{t, furthest(r3.Unit(t.Normal()))}
	}
	height := func(t r3.Triangle, p r3.Vec) float64 { return r3.Dot(r3.Unit(t.Normal()), r3.Sub(p, t[0])) }

	// The first two faces are the sides of one triangle.
	top, bottom := furthest(r3.Vec{Z: 1}), furthest(r3.Vec{Z: -1})
	axis := r3.Sub(top, bottom)
	across, tolerance := r3.Unit(r3.Cross(axis, r3.Vec{X: 1})), flatRelTol*r3.Norm(axis)
	third := furthest(across)
	if r3.Dot(across, r3.Sub(third, top)) <= tolerance {
		third = furthest(r3.Scale(-1, across))
	}
	faces := []face{newFace(top, bottom, third), newFace(bottom, top, third)}

	for range mostCorners - 3 {
		worst := slices.MaxFunc(faces, func(a, b face) int {
			return cmp.Compare(height(a.Triangle, a.beyond), height(b.Triangle, b.beyond))
		})
		corner := worst.beyond
		if !(height(worst.Triangle, corner) > tolerance) {
			break
		}
		// The faces that the corner sees give way to a cone over their rim.
		var edges [][2]r3.Vec
		faces = slices.DeleteFunc(faces, func(f face) bool {
			t, seen := f.Triangle, height(f.Triangle, corner) > tolerance
			if seen {
				edges = append(edges, [2]r3.Vec{t[0], t[1]}, [2]r3.Vec{t[1], t[2]}, [2]r3.Vec{t[2], t[0]})
			}
			return seen
		})
		for _, edge := range edges {
			if !slices.Contains(edges, [2]r3.Vec{edge[1], edge[0]}) {
				faces = append(faces, newFace(edge[0], edge[1], corner))
			}
		}
	}
	triangles := make([]r3.Triangle, len(faces))
	for i, f := range faces {
		triangles[i] = f.Triangle
	}
	return triangles
}
