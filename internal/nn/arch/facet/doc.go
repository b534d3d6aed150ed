// Package facet is the architecture facet: conjugate gradients with a learned correction.
//
// It reads the unit normals A of the active rows, and iterates towards the multipliers λ of the exact
// direction d = e − Aᵀλ. It never calls the exact solver. It sees only G = AAᵀ and Ae, so shuffling
// the rows or rotating the problem changes its output by rounding alone. At ill-conditioned points the
// rounds magnify that rounding, so figures there vary a little between processors.
//
// # A round
//
// λ, the momentum m and each row's memory h start at zero. The iteration is in float64, and the cell
// in float32.
//
//  1. The rates are r = Ad = Ae − Gλ. A row is free if λᵢ > 0 or rᵢ > 0, and the gradient g is r on
//     the free rows and 0 elsewhere.
//  2. With S = diag(1/max(1, Σⱼ|Gᵢⱼ|)) on the free rows, and the Chebyshev polynomials Tⱼ, the
//     preconditioned gradient is z = (T₀ + 1.425 T₁ + 0.95 T₂ + 0.475 T₃)(I − 2SG)·Sg.
//  3. The search direction is p = z + βm, with Polak and Ribière's β ≥ 0, and zero where it would take
//     a zero multiplier below zero. Its length is α = max(0, ⟨r,p⟩/⟨p,Gp⟩). The reach ρ ≤ 1 is the
//     share of αp that keeps λ ≥ 0.
//  4. Each row gets 16 features x, which describe lists. Most are ratios that keep their size as the
//     iteration converges, such as λᵢ/‖d‖. Each goes through squash(v) = v/√(1 + v²).
//
// The cell is the same for every row and round:
//
//	w = SiLU(hidden([h, x]))
//	h = h + sigmoid(gate(w)) ⊙ (candidate(w) − h)
//	score, stretch, keep, brake = squash(output([h, x]))
//
// Its gates act only as far as the step meets a bound, since elsewhere they could only spoil its
// conjugacy:
//
//	λ = max(0, λ + α·(1 − (1−ρ)·mean(brake))·(1 + (1−ρ)·stretch) ⊙ p)
//	m = (1 + (1−ρ)·keep) ⊙ p
//
// After the last round the direction is e − Aᵀλ, and the scores rank the rows.
//
// # Stopping early
//
// The faces decoding reads only the ranking, so under it the rounds stop once the free rows all rank
// first, their face is known to be the exact one, and d is right to 1% (settled.go). That needs a lower
// bound on the least eigenvalue of G on the free rows. With up to 128 active rows a Cholesky
// factorisation proves one. With more, or where G is not formed, it is estimated from the search
// directions with a margin of 100, which is no proof. Where the free rows depend on each other, all
// rounds run.
//
// The rule is fixed, so the untrained network has it too, and it never changes a score. An evaluation
// takes its cosines from the shortened runs, which lowers their mean by about 0.000002. Under the
// decodings lift and raw, the rounds go on until the gradient is mere rounding. Training and an exported
// model run every round.
//
// # Large problems with equalities
//
// A problem with at least 96 variables, and four of them to each row, also keeps its rows as they were
// before its equalities were removed (package embedding). The rounds then multiply by those and by the
// few equalities, and never form G. That changes only the rounding.
//
// # Training
//
// The loss of a round (loss.go) is averaged over the later half of the rounds. False stops come near
// the optimum, where the exact direction d* is short, so a point has the weight 0.3/√(‖d*‖ + 0.01).
//
// # Tensors
//
// For the width H, hidden.weight is (H + 16) × 2H, with the memory before the features. gate.weight
// and candidate.weight are 2H × H, and output.weight is (H + 16) × 4. Each has its bias.
// bench/peers/facet.py loads and runs them in PyTorch.
package facet
