package kernel

// A Device owns buffers and computes on them. Calls take effect in order, but
// may return before they have; Download waits. One goroutine uses a Device at
// a time.
//
// Errors are sticky: after the first, calls do nothing and Err returns it.
// Matrices are row-major. An element-wise call covers its first buffer, and
// the others must be at least as long. Outputs overlap no input unless stated.
type Device interface {
	// Name says what does the work, for people to read.
	Name() string
	// Alloc returns n zeros, which live until Close.
	Alloc(n int) Buffer
	// Upload copies src to the start of dst. src may be reused at once.
	Upload(dst Buffer, src []float32)
	// Download fills dst from the start of src.
	Download(dst []float32, src Buffer)
	// Err returns the first failure.
	Err() error
	// Close frees every buffer.
	Close() error
	// BlockFloats is how many values an op should put into a scratch buffer
	// between writing and reading it: about a cache on a CPU, far more on a GPU.
	BlockFloats() int

	// Gemm computes the product p.
	Gemm(p Product)
	// ColumnSums sets sums[j] = Σᵢ x[i][j] over the rows × sums.Len() matrix x,
	// or adds that to sums[j].
	ColumnSums(sums, x Buffer, rows int, add bool)
	// Add sets dst = a + b. dst may be a or b.
	Add(dst, a, b Buffer)
	// Mul sets dst = a·b, element by element. dst may be a or b.
	Mul(dst, a, b Buffer)
	// SiLU sets y = x·σ(x) and slope = σ(x) + y·(1 − σ(x)), its derivative. The
	// logistic function σ takes x clamped to ±SigmoidLimit. y may be x.
	SiLU(y, slope, x Buffer)
	// Squash sets y = x·t and its derivative slope = max(0, t³ − SquashFlush), where
	// t = 1/√(1 + x²) and x is clamped to ±SquashLimit. y may be x.
	Squash(y, slope, x Buffer)
	// Asinh sets y = asinh x and slope = 1/√(1 + x²), with x clamped to ±SquashLimit. y may be x.
	Asinh(y, slope, x Buffer)
	// Tanh sets y = 2σ(2x) − 1 and slope = 1 − y². y may be x.
	Tanh(y, slope, x Buffer)
	// Blend replaces gate by σ(gate), and then sets next = old + gate·(candidate − old).
	Blend(next, old, gate, candidate Buffer)
	// BlendBack takes gate and candidate as Blend left them, and replaces each by its gradient.
	BlendBack(dold, dnext, old, gate, candidate Buffer)
	// RMSNorm takes factor.Len() rows. It sets factor[i] = 1/√(1 + gain·‖x[i]‖²) and
	// y[i] = factor[i]·x[i]. y may be x.
	RMSNorm(y, factor, x Buffer, gain float32)
	// RMSNormBack sets dx from dy and the results of RMSNorm. dx may be dy.
	RMSNormBack(dx, dy, y, factor Buffer, gain float32)
	// Standardise sets y[i][j] = (arctan x[i][j] − mean[j])·scale[j], with
	// mean.Len() columns. y may be x.
	Standardise(y, x, mean, scale Buffer)
	// Gather lays out the neighbourhoods of a convolution. With t = table.Len(),
	// x as [samples][places][channels] and dst as [samples][t][channels],
	// dst[s][i] = x[s][table[i]], or zeros where table[i] is −1. The table is not empty.
	Gather(dst, x, table Buffer, samples, places, channels int)
	// GatherSum is the adjoint of Gather. With table as [places][fan ≥ 1], x as
	// [samples][sources][channels] and dst as [samples][places][channels],
	// dst[s][p] = Σⱼ x[s][table[p][j]], up to the first −1 of table[p].
	GatherSum(dst, x, table Buffer, samples, sources, places, channels int)
	// DirectionLoss compares rows of dim values. With u = y/√(‖y‖² + NormFloor)
	// and ℓ = √(‖u − target‖² + DistanceFloor), it sets sums[0] = Σ ℓ and
	// sums[1] = Σ ⟨u, target⟩, and each row of grad to weight·∂ℓ/∂y.
	DirectionLoss(sums, grad, y, target Buffer, rows, dim int, weight float32)
	// RankingLoss takes totals.Len()/2 answers of any lengths, with labels laid out as [LabelHeader]
	// says. With u as above, it sets two totals for each: the label's weight times
	//
	//	ℓ = √(‖u − target‖² + RankingFloor) + ln(1 + Σᵢ exp⟨holdingᵢ,u⟩·Σⱼ exp⟨leavingⱼ,u⟩),
	//
	// and ⟨u, target⟩. It sets grad to scale·weight·∂ℓ/∂y. No row may be longer than SigmoidLimit.
	RankingLoss(totals, grad, y, labels Buffer, scale float32)
	// SumSquares sets sum[0] = Σ x².
	SumSquares(sum, x Buffer)
	// AdamW takes the step s on the weights w, with gradient g and moments m and v.
	// squares holds partial sums that add up to the whole gradient's ‖g‖².
	AdamW(w, m, v, g, squares Buffer, s AdamStep)
}

const (
	// SigmoidLimit keeps σ and its products far from denormal numbers, on which
	// CPUs are slow. σ(−30) is 1e-13.
	SigmoidLimit = 30
	// SquashLimit keeps x² finite.
	SquashLimit = 1e9
	// SquashFlush zeroes the slope beyond |x| = 1e5, before gradients turn denormal.
	SquashFlush = 1e-15
	// NormFloor keeps the direction of a zero output finite.
	NormFloor = 1e-12
	// DistanceFloor keeps the loss differentiable at a perfect answer.
	DistanceFloor = 1e-10
	// MomentFloor is added to Adam's moments so that they cannot decay into
	// denormal numbers where a gradient is always zero.
	MomentFloor = 1e-30
)

// A Product describes C = A·B for an M × K matrix A and a K × N matrix B.
type Product struct {
	M, N, K int
	A, B, C Buffer
	// LDA, LDB and LDC are the distances between stored rows. Zero means no gap.
	LDA, LDB, LDC int
	// TransA and TransB say that the transpose is what is stored.
	TransA, TransB bool
	// Add adds the product to C.
	Add bool
	// Bias, unless empty, is a row of N values added to each row. It excludes Add.
	Bias Buffer
}

// Strides returns LDA, LDB and LDC with their defaults filled in.
func (p *Product) Strides() (lda, ldb, ldc int) {
	lda, ldb, ldc = p.K, p.N, p.N
	if p.TransA {
		lda = p.M
	}
	if p.TransB {
		ldb = p.K
	}
	return max(lda, p.LDA), max(ldb, p.LDB), max(ldc, p.LDC)
}

// An AdamStep holds the constants of one step of AdamW:
//
//	g ← g·min(1, Clip/‖g‖)
//	m ← Beta1·m + (1 − Beta1)·g + MomentFloor
//	v ← Beta2·v + (1 − Beta2)·g² + MomentFloor
//	w ← Keep·w − Rate·m/(√v + Epsilon)
//
// The caller folds the bias corrections into Rate and Epsilon, and the weight
// decay into Keep.
type AdamStep struct {
	Rate, Beta1, Beta2, Epsilon, Keep, Clip float32
}
