// Package planes reads a plain image by fixed rules: one bias at each point of a field, and perhaps
// the floor. It gives the answers of the controls peak and planes, and sees nothing but the pixels
// and the points.
//
// # Peak
//
// Each point p and its bias make a ray (p, bias) along the boundary. The ray rises at the angle
// α = atan(bias/‖p‖), and the floor at γ = atan(floor/‖p‖). The answer is the ray with the greatest
// merit, α − 2·max(0, γ − α).
//
// # Planes
//
// At radius 0 the bias is min ⟨gᵢ,p⟩ over the slopes gᵢ of the rows, and the floor is a like maximum. A
// row owns the pixels whose value it gives. For the bias, and then for the floor:
//
//  1. Take the unexplained pixel that is furthest below the rows found so far, and let q be a mean of
//     its neighbours.
//  2. Of the planes that pass over those neighbours, find the lowest at q. That is a small LP in the
//     slopes (finder.go).
//  3. Keep the plane if further pixels lie on it, to float32's rounding, and no pixel is above it
//     (confirm.go).
//  4. Go on until too few pixels are left, or 16 to 48 LPs in a row have failed.
//
// If all is explained, the answer is the exact direction for the rows found. Otherwise one more plane
// stands in for the other rows of each boundary (answer.go).
//
// # What it finds
//
// On a star it finds 90% to 99% of the rows that own n pixels or more. A cross shows a row's slopes one
// axis at a time, and does not say which belong together, so there it finds a row only if that is all
// but alone on its boundary.
//
// A plane that is kept can be false: on a star at most 4 in 1,000, and on a cube 1 in 40 with sparse
// problems, whose rows tie along whole lines of the lattice. The tests print the counts under -v.
package planes
