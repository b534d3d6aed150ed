package chart

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Scene is a convex solid with paths on it. It is seen from the side, so that height on the page is Z.
type Scene struct {
	Title string
	// Up says what rises along Z.
	Up string
	// Solid is its boundary, with outward normals. It may be empty.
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

// eye returns the level direction from which the paths are spread widest, and are in front.
func (s *Scene) eye() r3.Vec {
	var centre, mean r3.Vec
	for _, t := range s.Solid {
		centre = r3.Add(centre, r3.Scale(1/float64(len(s.Solid)), t.Centroid()))
	}
	points := s.pathPoints()
	for _, p := range points {
		mean = r3.Add(mean, r3.Scale(1/float64(len(points)), p))
	}
	var xx, xy, yy float64
	for _, p := range points {
		p = r3.Sub(p, mean)
		xx, xy, yy = xx+p.X*p.X, xy+p.X*p.Y, yy+p.Y*p.Y
	}
	// The eye lies along the minor axis of the points' scatter in the level plane.
	y, x := math.Sincos(math.Atan2(-2*xy, yy-xx) / 2)
	eye := r3.Vec{X: x, Y: y}
	return r3.Scale(math.Copysign(1, r3.Dot(eye, r3.Sub(mean, centre))), eye)
}

func (s *Scene) pathPoints() (points []r3.Vec) {
	for _, path := range s.Paths {
		points = append(points, path.Points...)
	}
	return points
}

// mostAspect is the most that a drawing may be wider than high, or higher than wide, before one
// direction is stretched.
const mostAspect = 3

// camera returns the parallel projection along eye that fits the scene into the rectangle.
func (s *Scene) camera(eye r3.Vec, into vg.Rectangle) func(r3.Vec) vg.Point {
	right, points := r3.Unit(r3.Cross(r3.Vec{Z: 1}, eye)), s.pathPoints()
	above := r3.Cross(eye, right)
	for _, t := range s.Solid {
		points = append(points, t[:]...)
	}
	west, east, south, north := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range points {
		x, y := r3.Dot(p, right), r3.Dot(p, above)
		west, east, south, north = min(west, x), max(east, x), min(south, y), max(north, y)
	}
	across, up := float64(into.Size().X)/cmp.Or(east-west, 1), float64(into.Size().Y)/cmp.Or(north-south, 1)
	even := min(across, up)
	across, up = max(even, across/mostAspect), max(even, up/mostAspect)
	middle := into.Min.Add(into.Size().Scale(0.5))
	return func(p r3.Vec) vg.Point {
		return middle.Add(vg.Point{X: vg.Length(across * (r3.Dot(p, right) - (west+east)/2)), Y: vg.Length(up * (r3.Dot(p, above) - (south+north)/2))})
	}
}

func (s *Scene) draw(c draw.Canvas, _ *Figure, key legend) {
	c.FillText(Lettering(titleSize, draw.XCenter), vg.Point{X: c.Center().X, Y: c.Max.Y - 8}, shorten(s.Title))
	project := s.DrawSolid(draw.Crop(c, 45, -25, 20, -38), s.eye())

	foot := vg.Point{X: c.Min.X + 22, Y: c.Min.Y + 60}
	Arrow(c, foot, foot.Add(vg.Point{Y: 80}))
	sideways := Lettering(9.5, draw.XCenter)
	sideways.Rotation = math.Pi / 2
	c.FillText(sideways, foot.Add(vg.Point{X: -10, Y: 38}), s.Up)

	for i, path := range s.Paths {
		style, line := key.style(path.Name), make([]vg.Point, len(path.Points))
		for j, p := range path.Points {
			line[j] = project(p)
		}
		// The first path has a wide, pale band, so that it shows where another lies on it.
		if i == 0 {
			band := draw.LineStyle{Color: color.NRGBA{style.Colour.R, style.Colour.G, style.Colour.B, 0x50}, Width: 5}
			c.StrokeLines(band, line)
		}
		c.StrokeLines(style.line(), line)
		for _, at := range line {
			style.mark(c, at)
		}
	}
	first, away := s.Paths[0].Points, vg.Point{Y: 11}
	c.FillText(Lettering(10, draw.XCenter), project(first[0]).Sub(away), "start")
	c.FillText(Lettering(10, draw.XCenter), project(first[len(first)-1]).Add(away), "optimum")
}

// DrawSolid fills the canvas with the solid alone, seen from the unit direction eye. It returns
// the place of any point in that drawing.
func (s *Scene) DrawSolid(c draw.Canvas, eye r3.Vec) (project func(r3.Vec) vg.Point) {
	project = s.camera(eye, c.Rectangle)
	s.shade(c, eye, project)
	return project
}

// shade fills the faces in front, and draws the edges behind them faintly.
func (s *Scene) shade(c draw.Canvas, eye r3.Vec, project func(r3.Vec) vg.Point) {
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
