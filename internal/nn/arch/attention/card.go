package attention

import (
	_ "embed"

	"github.com/surfmove/surfmove/internal/nn/kernel"
	"github.com/surfmove/surfmove/internal/nn/kernel/cuda"
)

//go:generate sh ../../kernel/cuda/ptx.sh cuda/kernels.cu

//go:embed kernels.ptx
var ptx string

var kernels = cuda.Module{PTX: ptx, Check: checkKernels}

// cardOps launch the kernels in the folder cuda, a team of threads for each image.
type cardOps struct{ *cuda.Device }

// launch passes the table, the tokens, a width and then the buffers.
func (d cardOps) launch(name string, b *batch, width int, buffers ...kernel.Buffer) {
	args := []cuda.Argument{cuda.Pointer(b.table), cuda.Pointer(b.vectors), cuda.Int(width)}
	for _, buffer := range buffers {
		args = append(args, cuda.Pointer(buffer))
	}
	d.Launch("attention_"+name, b.images, args...)
}

func (d cardOps) spread(b *batch, y, x kernel.Buffer) { d.launch("spread", b, y.Len()/b.tokens, y, x) }
func (d cardOps) pool(b *batch, x, y kernel.Buffer)   { d.launch("pool", b, y.Len()/b.tokens, x, y) }

func (d cardOps) observe(b *batch, o *observation, s state) {
	d.launch("observe", b, s.hidden.Len()/b.tokens, o.summary, o.units, o.inverses, o.angles, s.hidden, s.vectors, b.context)
}

func (d cardOps) observeBack(b *batch, ds state, grad, o *observation) {
	d.launch("observe_back", b, ds.hidden.Len()/b.tokens, ds.hidden, ds.vectors, grad.summary, grad.units, grad.angles, o.units, o.inverses)
}

func (d cardOps) attend(b *batch, next, vectors kernel.Buffer, a *attended) {
	d.launch("attend", b, 0, next, vectors, a.logits, a.signed, a.controls, a.soft, a.plain)
}

func (d cardOps) attendBack(b *batch, dvectors, dnext, vectors kernel.Buffer, grad, a *attended) {
	d.launch("attend_back", b, 0, dvectors, grad.logits, grad.signed, grad.controls, dnext, vectors, a.logits, a.controls, a.soft, a.plain)
}

func (d cardOps) answer(b *batch, y, vectors, mixture kernel.Buffer) {
	d.launch("answer", b, 0, y, vectors, mixture, b.anchors)
}

func (d cardOps) answerBack(b *batch, dvectors, dmixture, dy, vectors, mixture kernel.Buffer) {
	d.launch("answer_back", b, 0, dvectors, dmixture, dy, vectors, mixture, b.anchors)
}

// trialBatch returns two random images. The second has more tokens and axes than a team has threads.
func trialBatch(t *cuda.Trial) batch {
	var b batch
	var table, vectors []float32
	for _, image := range []sizes{{tokens: 5, axes: 3}, {tokens: 41, axes: 35}} {
		table = append(table, float32(b.tokens), float32(image.tokens), float32(b.axes), float32(image.axes), float32(len(vectors)))
		for range image.tokens {
			for range image.axes {
				vectors = append(vectors, t.Rand.Float32()-0.5)
			}
			vectors = append(vectors, 1)
		}
		b.sizes = sizes{b.images + 1, b.tokens + image.tokens, b.axes + image.axes}
	}
	b.table, b.vectors = t.Holding(table), t.Holding(vectors)
	b.context, b.anchors = t.Random(b.images*imageFeatures, 1), t.Random(b.axes*anchorCount, 1)
	return b
}

// checkKernels runs each op forward and back, on random values.
func checkKernels(t *cuda.Trial) {
	b := trialBatch(t)
	p := (&network{width: 37}).newPass(t.Device, b.sizes)
	random := func(like kernel.Buffer) kernel.Buffer { return t.Random(like.Len(), 1) }
	a, d := p.newActivations(), p.newActivations()
	p.ops.spread(&b, a.z, random(p.pooled))
	p.ops.pool(&b, p.pooled, random(a.z))
	t.Keep("attention's spread and pool", a.z, p.pooled)

	p.batch = b
	s, ds := p.stateIn(t.Random(p.stateSize(), 1)), p.stateIn(t.Random(p.stateSize(), 1))
	next := random(s.vectors)
	a.logits, a.signed, a.controls = random(a.logits), random(a.signed), random(a.controls)
	p.ops.attend(&b, next, s.vectors, &a.attended)
	p.ops.attendBack(&b, ds.vectors, random(next), s.vectors, &d.attended, &a.attended)
	t.Keep("attention's attend", next, ds.vectors, d.logits, d.signed, d.controls)

	for _, angles := range []kernel.Buffer{a.angles, {}} {
		a.angles, d.angles, d.summary = angles, angles, random(d.summary)
		p.ops.observe(&b, &a.observation, s)
		p.ops.observeBack(&b, ds, &d.observation, &a.observation)
		t.Keep("attention's observe", a.summary, ds.hidden, ds.vectors)
	}

	y, mixture, dmixture := t.Alloc(b.axes), t.Random(b.images*mixtureSize, 1), t.Alloc(b.images*mixtureSize)
	p.ops.answer(&b, y, s.vectors, mixture)
	p.ops.answerBack(&b, ds.vectors, dmixture, y, s.vectors, mixture)
	t.Keep("attention's answer", y, ds.vectors, dmixture)
}
