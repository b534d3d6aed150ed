package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Scene is a convex solid with paths on it. The objective rises along Z.
type Scene struct {
	Title string
	// Solid is its boundary, with outward normals.
	Solid []r3.Triangle
	// Paths start at the same point. The first one ends at the optimum.
	Paths []Path
}

// Path is a walk in a scene.
type Path struct {
	Name   string
	Points []r3.Vec
	Style  Style
}

// flatCosine is the cosine above which two triangles lie in one face.
const flatCosine = 1 - 1e-9

func (s *Scene) describe() string { return s.Title + ": paths on a polytope" }

func (s *Scene) entries() (entries []entry) {
	for _, p := range s.Paths {
		entries = append(entries, entry{p.Name, p.Style, true, true})
	}
	return entries
}

// eye returns the direction from which the paths are in front, seen from somewhat above.
func (s *Scene) eye() r3.Vec {
	var centre, sum r3.Vec
	for _, t := range s.Solid {
		centre = r3.Add(centre, r3.Scale(1/float64(len(s.Solid)), t.Centroid()))
	}
	for _, path := range s.Paths {
		for _, p := range path.Points {
			sum = r3.Add(sum, r3.Sub(p, centre))
		}
	}
	const lowest, highest = 0.3, 0.9 // radians
	azimuth := math.Atan2(sum.Y, sum.X)
	elevation := min(max(math.Atan2(sum.Z, math.Hypot(sum.X, sum.Y)), lowest), highest)
	return r3.Vec{X: math.Cos(azimuth) * math.Cos(elevation), Y: math.Sin(azimuth) * math.Cos(elevation), Z: math.Sin(elevation)}
}

// camera returns the parallel projection along eye that fits the solid into the rectangle.
func (s *Scene) camera(eye r3.Vec, into vg.Rectangle) func(r3.Vec) vg.Point {
	right := r3.Unit(r3.Cross(r3.Vec{Z: 1}, eye))
	up := r3.Cross(eye, right)
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, t := range s.Solid {
		for _, p := range t {
			x, y := r3.Dot(p, right), r3.Dot(p, up)
			west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
		}
	}
	scale := min(float64(into.Size().X)/(east-west), float64(into.Size().Y)/(north-south))
	middle := into.Min.Add(into.Size().Scale(0.5))
	return func(p r3.Vec) vg.Point {
		x, y := r3.Dot(p, right)-(west+east)/2, r3.Dot(p, up)-(south+north)/2
		return middle.Add(vg.Point{X: vg.Length(scale * x), Y: vg.Length(scale * y)})
	}
}

func (s *Scene) draw(c draw.Canvas, key legend) {
	c.FillText(Lettering(titleSize, draw.XCenter), vg.Point{X: c.Center().X, Y: c.Max.Y - 8}, s.Title)
	eye := s.eye()
	project := s.camera(eye, draw.Crop(c, 40, -30, 8, -30).Rectangle)
	s.drawSolid(c, eye, project)

	foot := vg.Point{X: c.Min.X + 22, Y: c.Min.Y + 70}
	Arrow(c, foot, foot.Add(vg.Point{Y: 60}), Ink)
	sideways := Lettering(9.5, draw.XCenter)
	sideways.Rotation = math.Pi / 2
	c.FillText(sideways, foot.Add(vg.Point{X: -10, Y: 28}), "objective")

	for i, path := range s.Paths {
		look, line := key.look(path.Name), make([]vg.Point, len(path.Points))
		for j, p := range path.Points {
			line[j] = project(p)
		}
		// The first path is wide, so that it shows where another lies on it.
		style := look.line()
		if style.Width = 1.6; i == 0 {
			style.Width = 3.6
		}
		c.StrokeLines(style, line)
		for _, at := range line {
			look.mark(c, at)
		}
	}
	first := s.Paths[0].Points
	start, end, away := project(first[0]), project(first[len(first)-1]), vg.Point{Y: 12}
	if end.Y < start.Y {
		away.Y = -away.Y
	}
	c.FillText(Lettering(10, draw.XCenter), start.Sub(away), "start")
	c.FillText(Lettering(10, draw.XCenter), end.Add(away), "optimum")
}

// drawSolid shades the faces in front, and draws the edges behind them faintly.
func (s *Scene) drawSolid(c draw.Canvas, eye r3.Vec, project func(r3.Vec) vg.Point) {
	light := r3.Unit(r3.Add(eye, r3.Vec{X: eye.Y, Y: -eye.X, Z: 0.8}))
	normals := map[[2]r3.Vec]r3.Vec{} // of the triangle to the left of each edge
	for _, t := range s.Solid {
		normal := r3.Unit(t.Normal())
		for i := range t {
			normals[[2]r3.Vec{t[i], t[(i+1)%3]}] = normal
		}
		if r3.Dot(normal, eye) > 0 {
			level := uint8(214 + 32*r3.Dot(normal, light))
			shade, corners := color.NRGBA{level - 5, level, level + 6, 0xff}, []vg.Point{project(t[0]), project(t[1]), project(t[2])}
			c.FillPolygon(shade, corners)
			c.StrokeLines(draw.LineStyle{Color: shade, Width: 0.4}, corners[:2], corners[1:], []vg.Point{corners[2], corners[0]}) // hides the seams
		}
	}
	var hidden, visible [][]vg.Point
	for _, t := range s.Solid {
		for i, from := range t {
			to := t[(i+1)%3]
			left, right := normals[[2]r3.Vec{from, to}], normals[[2]r3.Vec{to, from}]
			switch edge := []vg.Point{project(from), project(to)}; {
			case r3.Dot(left, right) > flatCosine || r3.Dot(left, eye) < r3.Dot(right, eye): // no edge, or the other triangle's
			case r3.Dot(left, eye) > 0:
				visible = append(visible, edge)
			default:
				hidden = append(hidden, edge)
			}
		}
	}
	c.StrokeLines(draw.LineStyle{Color: color.NRGBA{A: 0x18}, Width: 0.4}, hidden...)
	c.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 0x88}, Width: 0.5}, visible...)
}

func Arrow(c draw.Canvas, from, to vg.Point, colour color.Color) {
	along := to.Sub(from)
	along = along.Scale(3 / vg.Length(math.Hypot(float64(along.X), float64(along.Y))))
	base, across := to.Sub(along.Scale(2.2)), vg.Point{X: -along.Y, Y: along.X}
	c.StrokeLine2(draw.LineStyle{Color: colour, Width: 1.2}, from.X, from.Y, base.X, base.Y)
	c.FillPolygon(colour, []vg.Point{to, base.Add(across), base.Sub(across)})
}
