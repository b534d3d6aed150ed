package field

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// Mosaic has a tile at each point of a star but its centre. A tile is the bias and its n−1 slopes
// along the frame's axes, then the same for the floor if the field has it. Where no row shows, the
// slopes are zero.
const Mosaic Kind = "mosaic"

var mosaic = shape{
	kind:         Mosaic,
	about:        "biases and their slopes in evenly spread directions",
	count:        countArms,
	place:        func(f *Field) { f.placeLines(0) },
	slopes:       true,
	defaultFloor: true,
	image:        (*Field).appendMosaic,
	picture:      mosaicPicture,
	normals:      (*Field).mosaicNormals,
}

// A plane misses the centre if its height there is above centreTol times the size of its slopes.
// Less is the rounding of a float32.
const centreTol = 1e-6

func (f *Field) appendMosaic(dst []float32, v *View) []float32 {
	f.findOwners(v)
	n, boundaries := f.spec.Dim, f.spec.boundaries()
	dst, image := extend(dst, f.points*boundaries*n)
	for p := range f.points {
		for b := range boundaries {
			part, at := image[(p*boundaries+b)*n:][:n], b*f.points+p
			part[0] = pixel(float64(boundarySign[b]*v.lowest[at]) + 0)
			if owner := int(v.owners[at]); owner >= 0 {
				copy(part[1:], v.slopes[owner*(n-1):])
			} else {
				clear(part[1:])
			}
		}
	}
	return dst
}

// AppendTile appends the tile at any site, given by its n−1 coordinates in the frame. It is taken
// at radius 0, so it shows active rows only.
func (v *View) AppendTile(dst []float32, site []float64, withFloor bool) []float32 {
	n, boundaries := v.Polytope.Dim(), Spec{Floor: withFloor}.boundaries()
	dst, tile := extend(dst, boundaries*n)
	clear(tile)
	lowest := [...]float64{MaxBias, MaxBias}
	for _, i := range v.Active {
		slopes, height := v.plane(i)
		b := boundaryOf(height)
		if value := boundarySign[b] * vec.Dot(slopes, site); b < boundaries && value < lowest[b] {
			lowest[b] = value
			vec.AppendRounded(tile[:b*n+1], slopes)
		}
	}
	for b := range boundaries {
		tile[b*n] = pixel(float64(boundarySign[b]*lowest[b]) + 0)
	}
	return dst
}

// AppendTileNormals appends the unit normals that a tile in dimension n shows, but for those that
// normals already holds.
func AppendTileNormals(normals []float64, tile []float32, n int) []float64 {
	for b := range len(tile) / n {
		if part := tile[b*n:][:n]; showsRow(part) {
			normals = appendNormal(normals, 0, part[1:], b)
		}
	}
	return normals
}

// showsRow reports whether the bias or floor of a tile, with its slopes, comes from a row.
func showsRow(part []float32) bool {
	return part[0] != MaxBias && part[0] != -MaxBias || slices.ContainsFunc(part[1:], func(g float32) bool { return g != 0 })
}

// appendNormal appends (−g, 1) made unit, or its negative for the floor, unless dst[from:] has it.
// A row has the same slopes to the last bit in every tile, so the comparison is exact.
func appendNormal(dst []float64, from int, slopes []float32, boundary int) []float64 {
	end, sign := len(dst), boundarySign[boundary]
	for _, g := range slopes {
		dst = append(dst, -sign*float64(g))
	}
	dst = append(dst, sign)
	normal := dst[end:]
	vec.Normalize(normal)
	for at := from; at < end; at += len(normal) {
		if slices.Equal(dst[at:][:len(normal)], normal) {
			return dst[:end]
		}
	}
	return dst
}

func (f *Field) mosaicNormals(dst []float64, image []float32) []float64 {
	n, boundaries, from := f.spec.Dim, f.spec.boundaries(), len(dst)
	// Most tiles repeat a row. A small cache of where slopes were last seen saves converting those.
	var recent [256]int32
	for i := range len(image) / n {
		part, b := image[i*n:][:n], i%boundaries
		key := (math.Float32bits(part[1]) + 31*math.Float32bits(part[n-1])) * 0x9e3779b1 >> 24
		if last := int(recent[key]) - 1; last >= 0 && last%boundaries == b && slices.Equal(image[last*n+1:][:n-1], part[1:]) {
			continue
		}
		if showsRow(part) && (f.spec.Radius == 0 || f.meetsCentre(i/boundaries, part)) {
			dst, recent[key] = appendNormal(dst, from, part[1:], b), int32(i+1)
		}
	}
	return dst
}

// meetsCentre reports whether the plane that a tile shows passes through u, as an active row's does.
func (f *Field) meetsCentre(point int, part []float32) bool {
	height, size := float64(part[0]), 0.0
	for axis, g := range part[1:] {
		height -= float64(float64(g) * f.axes[axis*f.points+point])
		size += float64(float64(g) * float64(g))
	}
	return math.Abs(height) <= centreTol*math.Sqrt(size)
}

func mosaicPicture(f *Field, panel, _, dim int) Picture {
	channels := f.spec.Channels()
	return Picture{
		Name: boundaryNames[panel], Note: "Each row of a picture is a tile: its value, then its slope along each axis.",
		At: func(x, y float64) int { return cell(y, f.points)*channels + panel*dim + cell(x, dim) },
	}
}
