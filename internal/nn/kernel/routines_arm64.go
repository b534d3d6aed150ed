//go:build !purego

package kernel

// Levels returns the levels that this machine runs, slowest first. Every ARM64 processor has NEON.
func Levels() []Level { return []Level{Portable, NEON} }

func routinesAt(l Level) *routines {
	if l == NEON {
		return neon
	}
	return &portable
}

// NEON has no masked loads. So the assembly takes the whole vectors, and its Go twin the rest.
const neonLanes = 4

var neon = func() *routines {
	r := portable
	r.add, r.mul = split3(addNEON, addGo), split3(mulNEON, mulGo)
	r.silu, r.squash = split3(siluNEON, siluGo), split3(squashNEON, squashGo)
	r.blend, r.standardise = split4(blendNEON, blendGo), split4(standardiseNEON, standardiseGo)
	r.adam = func(w, m, v, g []float32, c *adamConstants) {
		n := len(w) &^ (neonLanes - 1)
		if n > 0 {
			adamNEON(w[:n], m, v, g, c)
		}
		adamGo(w[n:], m[n:], v[n:], g[n:], c)
	}
	r.lanes, r.tiles = neonLanes, make([][]tile, 4)
	for rows, byVectors := range [][]tileFunc{
		6: {tile6x1NEON, tile6x2NEON, tile6x3NEON, tile6x4NEON},
		4: {tile4x1NEON, tile4x2NEON, tile4x3NEON, tile4x4NEON},
		1: {tile1x1NEON, tile1x2NEON, tile1x3NEON, tile1x4NEON},
	} {
		for v := range byVectors {
			r.tiles[v] = append([]tile{{rows, splitTile(rows, byVectors)}}, r.tiles[v]...)
		}
	}
	return &r
}()

func split3(whole, rest func(a, b, c []float32)) func(a, b, c []float32) {
	return func(a, b, c []float32) {
		n := len(a) &^ (neonLanes - 1)
		if n > 0 {
			whole(a[:n], b, c)
		}
		rest(a[n:], b[n:], c[n:])
	}
}

func split4(whole, rest func(a, b, c, d []float32)) func(a, b, c, d []float32) {
	return func(a, b, c, d []float32) {
		n := len(a) &^ (neonLanes - 1)
		if n > 0 {
			whole(a[:n], b, c, d)
		}
		rest(a[n:], b[n:], c[n:], d[n:])
	}
}

// splitTile returns the tile of so many rows. byVectors[v-1] takes panels of exactly v vectors.
func splitTile(rows int, byVectors []tileFunc) tileFunc {
	return func(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int) {
		n := cols &^ (neonLanes - 1)
		if n > 0 {
			byVectors[n/neonLanes-1](a, b, c, init, rsa, csa, ldb, ldc, ldi, k, n, strips)
		}
		if n < cols {
			narrowGo(a, b[n:], c[n:], init[n:], rsa, csa, ldb, ldc, ldi, k, cols-n, rows*strips)
		}
	}
}

// narrowGo is tile1Go for very few columns. It keeps one sum at a time in a register.
func narrowGo(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, rows int) {
	for i := range rows {
		for j := range cols {
			sum := init[i*ldi+j]
			for l := range k {
				sum += a[i*rsa+l*csa] * b[l*ldb+j]
			}
			c[i*ldc+j] = sum
		}
	}
}
