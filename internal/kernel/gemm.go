package kernel

import "slices"

const (
	// panelDepth is the most rows of B in a panel.
	panelDepth = 256
	// panelWidth is the most columns of B in a panel, at any level.
	panelWidth = 64
	// packRows is the number of rows of A from which copying a panel into one
	// run of memory pays for itself.
	packRows = 32
)

var (
	zeros = make([]float32, panelWidth)
	ones  = Host(slices.Repeat([]float32{1}, panelDepth))
)

// Gemm implements Device. B is cut into panels a few vectors wide. A is never
// copied: the tiles broadcast its values from wherever they lie.
func (c *CPU) Gemm(p Product) {
	if p.M == 0 || p.N == 0 {
		return
	}
	lda, ldb, ldc := p.Strides()
	out := p.C.host[:(p.M-1)*ldc+p.N]
	if p.K == 0 {
		emptyProduct(&p, out, ldc)
		return
	}
	rsa, csa := rowColumnStrides(lda, p.TransA)
	rsb, csb := rowColumnStrides(ldb, p.TransB)
	a := p.A.host[:(p.M-1)*rsa+(p.K-1)*csa+1]
	b := p.B.host[:(p.K-1)*rsb+(p.N-1)*csb+1]

	lanes := c.loops.lanes
	width := lanes * len(c.loops.tiles)
	depth := ceilDiv(p.K, ceilDiv(p.K, panelDepth))
	for l := 0; l < p.K; l += depth {
		k := min(depth, p.K-l)
		for j := 0; j < p.N; j += width {
			cols := min(width, p.N-j)
			vectors := ceilDiv(cols, lanes)
			panel, ldp := b[l*rsb+j*csb:], ldb
			if p.TransB || p.M >= packRows && ldb > width {
				ldp = vectors * lanes
				panel = c.pack(panel, ldp, ldb, k, cols, p.TransB)
			}
			init, ldi := zeros, 0
			if l > 0 || p.Add {
				init, ldi = out[j:], ldc
			} else if p.Bias.n > 0 {
				init = p.Bias.host[j : j+cols]
			}
			i := 0
			tiles := c.loops.tiles[vectors-1]
			for n, t := range tiles {
				strips := (p.M - i) / t.rows
				// A single row waits for each sum, so 8 rows are quicker as 4 + 4 than as 6 + 1 + 1.
				if rest := (p.M - i) % t.rows; n == 0 && strips > 0 && rest%tiles[1].rows > (rest+t.rows)%tiles[1].rows {
					strips--
				}
				if strips > 0 {
					t.run(a[i*rsa+l*csa:], panel, out[i*ldc+j:], init[i*ldi:], rsa, csa, ldp, ldc, ldi, k, cols, strips)
					i += strips * t.rows
				}
			}
		}
	}
}

// pack copies k rows and cols columns of B into rows that are ldp apart.
func (c *CPU) pack(b []float32, ldp, ldb, k, cols int, transposed bool) []float32 {
	if c.panel == nil {
		c.panel = aligned(panelDepth * panelWidth)
	}
	if transposed {
		c.loops.transpose(c.panel, b, ldp, ldb, cols, k)
		return c.panel
	}
	for l := range k {
		copy(c.panel[l*ldp:], b[l*ldb:][:cols])
	}
	return c.panel
}

// emptyProduct is Gemm for K = 0.
func emptyProduct(p *Product, out []float32, ldc int) {
	if p.Add {
		return
	}
	for i := range p.M {
		row := out[i*ldc:][:p.N]
		clear(row)
		copy(row, p.Bias.host)
	}
}

// ColumnSums implements Device, as a product with a row of ones.
func (c *CPU) ColumnSums(sums, x Buffer, rows int, add bool) {
	for i := 0; i == 0 || i < rows; i += ones.n {
		c.Gemm(Product{
			M: 1, N: sums.n, K: min(ones.n, rows-i),
			A: ones, B: x.Slice(i*sums.n, x.n), C: sums, Add: add || i > 0,
		})
	}
}

func rowColumnStrides(ld int, transposed bool) (row, column int) {
	if transposed {
		return 1, ld
	}
	return ld, 1
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
