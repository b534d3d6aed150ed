package attention

import "github.com/surfmove/surfmove/internal/nn/kernel"

// sizes counts the rows of the three kinds of matrix: those with a row for each image, for each
// token, and for each axis of each image. In the last two, the images follow each other.
type sizes struct{ images, tokens, axes int }

// A batch is a list of images as the network reads them, on a device.
type batch struct {
	sizes
	// table says where each image lies in the other matrices.
	table kernel.Buffer
	// vectors holds each token's n coordinates and then a 1, with which a product also sums.
	vectors kernel.Buffer
	// features has a row for each token, context one for each image, and anchors one for each axis.
	features, context, anchors kernel.Buffer
}

// An image's row of the table.
const (
	tableFirstToken = iota
	tableTokens
	tableFirstAxis
	tableDim
	tableOffset // of its tokens in vectors
	tableSize
)

// batch returns the images so far, in the encoder's memory.
func (e *encoder) batch() batch {
	return batch{e.sizes(), kernel.Host(e.table), kernel.Host(e.tokens), kernel.Host(e.features), kernel.Host(e.context), kernel.Host(e.anchors)}
}

// A member is the CPU's view of one image of a batch.
type member struct {
	index, firstToken, tokens, firstAxis, dim int
	vectors                                   kernel.Buffer
}

func (b *batch) at(i int) member {
	row := b.table.Floats()[i*tableSize:][:tableSize]
	m := member{index: i, firstToken: int(row[tableFirstToken]), tokens: int(row[tableTokens]), firstAxis: int(row[tableFirstAxis]), dim: int(row[tableDim])}
	offset := int(row[tableOffset])
	m.vectors = b.vectors.Slice(offset, offset+m.tokens*(m.dim+1))
	return m
}

// row returns the image's part of a matrix with a row of this width for each image. tokenRows does
// so for the tokens, and axisRows for a matrix of vectors.
func (m *member) row(b kernel.Buffer, width int) kernel.Buffer {
	return b.Slice(m.index*width, (m.index+1)*width)
}

func (m *member) tokenRows(b kernel.Buffer, width int) kernel.Buffer {
	return b.Slice(m.firstToken*width, (m.firstToken+m.tokens)*width)
}

func (m *member) axisRows(b kernel.Buffer) kernel.Buffer {
	return b.Slice(m.firstAxis*vectorCount, (m.firstAxis+m.dim)*vectorCount)
}

// sumRows is axisRows for a matrix of vectors that has one more row in each image.
func (m *member) sumRows(b kernel.Buffer) kernel.Buffer {
	first := m.firstAxis + m.index
	return b.Slice(first*vectorCount, (first+m.dim+1)*vectorCount)
}

// dots returns the product y = Sx of the image's tokens with the columns of x. If x has a row more
// than the image has axes, that row is added to all of y.
func (m *member) dots(y, x kernel.Buffer) kernel.Product {
	return kernel.Product{M: m.tokens, N: vectorCount, K: x.Len() / vectorCount, A: m.vectors, LDA: m.dim + 1, B: x, C: y}
}

// sums returns the adjoint of dots: x = Sᵀy.
func (m *member) sums(x, y kernel.Buffer) kernel.Product {
	return kernel.Product{M: x.Len() / vectorCount, N: vectorCount, K: m.tokens, A: m.vectors, LDA: m.dim + 1, TransA: true, B: y, C: x}
}
