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
	// A matrix B of up to cachedFloats stays in the first-level cache as it lies.
	cachedFloats = 4096
	// blockRows is the most rows of A that are kept in the second-level cache while all panels pass.
	blockRows = 264
	// Columns of A that are a multiple of collidingStride apart fall into a few sets of the cache.
	// From transposeColumns columns of B on, it pays to copy them into rows.
	collidingStride, transposeColumns = 128, 128
)

var (
	zeros = make([]float32, panelWidth)
	ones  = Host(slices.Repeat([]float32{1}, panelDepth))
)

// A matrix has its entry (i, j) at i*rs + j*cs.
type matrix struct {
	values []float32
	rs, cs int
}

// set panics if b is too short, since the tiles check nothing.
func (m *matrix) set(b []float32, rows, cols, ld int, transposed bool) {
	m.rs, m.cs = rowColumnStrides(ld, transposed)
	m.values = b[:(rows-1)*m.rs+(cols-1)*m.cs+1]
}

func (m *matrix) from(i, j int) []float32 { return m.values[i*m.rs+j*m.cs:] }

// A block is the product out = init + a·b, where a is m × k and b is k × n.
type block struct {
	a, b, out, init matrix
	m, n, k         int
}

// Gemm implements Device. B is cut into panels a few vectors wide, and the tiles broadcast A's values
// from wherever they lie. Each entry of C is summed in the order of K, so it does not depend on
// how many rows A has.
func (c *CPU) Gemm(p Product) {
	if p.M == 0 || p.N == 0 {
		return
	}
	lda, ldb, ldc := p.Strides()
	whole := block{m: p.M, n: p.N, k: p.K}
	whole.out.set(p.C.host, p.M, p.N, ldc, false)
	if p.K == 0 {
		emptyProduct(&p, whole.out.values, ldc)
		return
	}
	whole.a.set(p.A.host, p.M, p.K, lda, p.TransA)
	whole.b.set(p.B.host, p.K, p.N, ldb, p.TransB)
	switch {
	case p.Add:
		whole.init.set(p.C.host, p.M, p.N, ldc, false)
	case p.Bias.n > 0:
		whole.init.set(p.Bias.host, 1, p.N, 0, false)
	default:
		whole.init.values = zeros
	}
	if p.M <= blockRows && p.K <= panelDepth {
		c.multiply(&whole)
		return
	}
	depth := ceilDiv(p.K, ceilDiv(p.K, panelDepth))
	for l := 0; l < p.K; l += depth {
		for i := 0; i < p.M; i += blockRows {
			part := whole
			part.m, part.k = min(blockRows, p.M-i), min(depth, p.K-l)
			part.a.values, part.b.values = whole.a.from(i, l), whole.b.from(l, 0)
			part.out.values, part.init.values = whole.out.from(i, 0), whole.init.from(i, 0)
			c.multiply(&part)
		}
		whole.init = whole.out
	}
}

// multiply takes a block of at most blockRows and panelDepth. It may point p.a at a copy.
func (c *CPU) multiply(p *block) {
	a, b, j := &p.a, &p.b, 0
	if a.cs%collidingStride == 0 && p.n >= transposeColumns {
		c.transpose(a, p.m, p.k)
	}
	// A single row needs a wide tile to have enough sums in flight.
	for ; p.m == 1 && b.cs == 1 && c.loops.wideRow != nil && j+panelWidth <= p.n; j += panelWidth {
		c.loops.wideRow(a.values, b.values[j:], p.out.values[j:], p.init.from(0, j), 0, a.cs, b.rs, 0, 0, p.k, panelWidth, 1)
	}
	lanes := c.loops.lanes
	for width := lanes * len(c.loops.tiles); j < p.n; j += width {
		cols := min(width, p.n-j)
		vectors := ceilDiv(cols, lanes)
		panel, ldp := b.from(0, j), b.rs
		if b.cs != 1 || p.m >= packRows && b.rs > width && p.k*b.rs > cachedFloats {
			ldp = vectors * lanes
			panel = c.pack(matrix{panel, b.rs, b.cs}, ldp, p.k, cols)
		}
		tiles := c.loops.tiles[vectors-1]
		for t, i := 0, 0; i < p.m; t++ {
			rows := tiles[t].rows
			strips, rest := (p.m-i)/rows, (p.m-i)%rows
			// A single row waits for each sum, so 8 rows are quicker as 4 + 4 than as 6 + 1 + 1.
			if t == 0 && strips > 0 && rest > 0 && rest%tiles[1].rows > (rest+rows)%tiles[1].rows {
				strips--
			}
			if strips > 0 {
				tiles[t].run(a.from(i, 0), panel, p.out.from(i, j), p.init.from(i, j), a.rs, a.cs, ldp, p.out.rs, p.init.rs, p.k, cols, strips)
				i += strips * rows
			}
		}
	}
}

// pack copies k rows and cols columns of b into rows that are ldp apart.
func (c *CPU) pack(b matrix, ldp, k, cols int) []float32 {
	if c.panel == nil {
		c.panel = aligned(panelDepth * panelWidth)
	}
	switch {
	case b.cs != 1:
		c.loops.transpose(c.panel, b.values, ldp, b.cs, cols, k)
	case c.loops.copyPanel != nil && cols == c.loops.lanes*len(c.loops.tiles):
		c.loops.copyPanel(c.panel, b.values, b.rs, k)
	default:
		for l := range k {
			copy(c.panel[l*ldp:], b.values[l*b.rs:][:cols])
		}
	}
	return c.panel
}

// transpose points a, which is stored by columns, at a copy in rows.
func (c *CPU) transpose(a *matrix, rows, k int) {
	const ld = panelDepth + 16 // not a power of two, so that the rows spread over the cache's sets
	if c.rows == nil {
		c.rows = aligned(blockRows * ld)
	}
	c.loops.transpose(c.rows, a.values, ld, a.cs, k, rows)
	*a = matrix{c.rows, ld, 1}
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
