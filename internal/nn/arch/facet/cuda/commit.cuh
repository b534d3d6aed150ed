// commit, loss and their adjoint. commit.go and loss.go explain each step.
#pragma once
#include "state.cuh"

constexpr double score_gain = 8, excess_floor = 0.01, carry_limit = 1e20;

DEVICE double mean_brake(const Cone &c, const float *y) {
  double sum = 0;
  OWN(i, c.k) sum += y[i * gate_count + gate_brake];
  return total(sum) / c.k;
}

KERNEL facet_commit(const double *cones, double *next, double *proposal, const float *gates) {
  Cone c(cones);
  State n(c, next);
  Proposal p(c, proposal);
  const float *y = gates + c.first * gate_count;
  double gate_weight = 1 - p.totals->reach, length = p.totals->alpha * (1 - gate_weight * mean_brake(c, y));
  OWN(i, c.k) {
    n.lambda[i] = at_least(p.lambda[i] + length * p.search[i] * (1 + gate_weight * y[i * gate_count + gate_step]), 0.0);
    n.momentum[i] = p.search[i] * (1 + gate_weight * y[i * gate_count + gate_momentum]);
    n.gradient[i] = p.gradient[i];
  }
  c.times(n.g_lambda, n.lambda);
  double gain = 2 * c.dot(n.lambda, c.ae);
  gain -= c.dot(n.lambda, n.g_lambda);
  if (thread() == 0) *n.totals = {gain, p.totals->gz};
}

// A Ranking holds the sums of the odds of the rows that hold d*, and of those that it leaves.
struct Ranking {
  double holding = 0, leaving = 0;

  DEVICE static double odds(const Cone &c, const float *y, int i) {
    return exponential<13>(-score_gain * c.sides[i] * y[i * gate_count + gate_score]);
  }

  DEVICE Ranking(const Cone &c, const float *y) {
    OWN(i, c.k) {
      if (c.sides[i] > 0) holding += odds(c, y, i);
      if (c.sides[i] < 0) leaving += odds(c, y, i);
    }
    holding = total(holding), leaving = total(leaving);
  }
};

DEVICE double excess(const Cone &c, const State &n) { return at_least(n.totals->square() / (c.slope * c.slope) - 1, 0.0); }

KERNEL facet_loss(const double *cones, float *totals, double *next, const float *gates, float loss_weight, float cosine_weight) {
  Cone c(cones);
  State n(c, next);
  Ranking r(c, gates + c.first * gate_count);
  double loss = logarithm(1 + r.holding * r.leaving) + logarithm(1 + excess(c, n) / excess_floor) / 2;
  double cosine = (c.slope - c.dot(n.lambda, c.rates)) / root(n.totals->square());
  if (thread() != 0) return;
  totals[2 * block()] = loss_weight * float(c.weight * loss);
  totals[2 * block() + 1] = cosine_weight * float(at_most(cosine, 1.0));
}

// loss_back sets the scores' gradients, and returns that of the gain.
DEVICE double loss_back(const Cone &c, float *dy, const float *y, const State &n, double weight) {
  Ranking r(c, y);
  double factor = weight * score_gain / (1 + r.holding * r.leaving), over = excess(c, n);
  OWN(i, c.k) {
    double others = c.sides[i] < 0 ? r.holding : c.sides[i] > 0 ? -r.leaving : 0;
    dy[i * gate_count + gate_score] = float(factor * Ranking::odds(c, y, i) * others);
  }
  return over > 0 && n.totals->gain < 1 ? -weight / (2 * (excess_floor + over) * c.slope * c.slope) : 0;
}

KERNEL facet_commit_back(const double *cones, double *dproposal, float *dgates, double *dnext, double *next,
                         double *proposal, const float *gates, float weight, float limit) {
  Cone c(cones);
  State n(c, next), dn(c, dnext);
  Proposal p(c, proposal), d(c, dproposal);
  const float *y = gates + c.first * gate_count;
  float *dy = dgates + c.first * gate_count;
  double dgain = dn.totals->gain + loss_back(c, dy, y, n, weight * c.weight);
  c.times(d.lambda, dn.g_lambda);

  double alpha = p.totals->alpha, gate_weight = 1 - p.totals->reach, brake = mean_brake(c, y), length = alpha * (1 - gate_weight * brake);
  double *dstep = d.older, *dkeep = d.newer, dlength = 0, dgate_weight = 0, square = 0;
  OWN(i, c.k) {
    d.lambda[i] = n.lambda[i] > 0 ? d.lambda[i] + dn.lambda[i] + 2 * dgain * (c.ae[i] - n.g_lambda[i]) : 0;
    double step = y[i * gate_count + gate_step], momentum = y[i * gate_count + gate_momentum];
    double along = d.lambda[i] * p.search[i], kept = dn.momentum[i] * p.search[i];
    d.search[i] = d.lambda[i] * length * (1 + gate_weight * step) + dn.momentum[i] * (1 + gate_weight * momentum);
    dlength += along * (1 + gate_weight * step), dgate_weight += along * length * step + kept * momentum;
    dstep[i] = along * length * gate_weight, dkeep[i] = kept * gate_weight;
    square += dstep[i] * dstep[i] + dkeep[i] * dkeep[i];
    square += (d.lambda[i] * d.lambda[i] + d.search[i] * d.search[i]) / (carry_limit * carry_limit);
  }
  dlength = total(dlength), dgate_weight = total(dgate_weight);
  double dbrake = -dlength * alpha * gate_weight, norm = root(total(square) + dbrake * dbrake);
  double factor = norm > limit ? limit / norm : 1;
  OWN(i, c.k) {
    d.lambda[i] *= factor, d.search[i] *= factor, d.gradient[i] = factor * dn.gradient[i];
    float *row = dy + i * gate_count;
    row[gate_step] = float(factor * dstep[i]), row[gate_momentum] = float(factor * dkeep[i]);
    row[gate_brake] = float(factor * dbrake / c.k);
  }
  if (thread() != 0) return;
  d.totals->gz = factor * dn.totals->gz;
  d.totals->alpha = factor * dlength * (1 - gate_weight * brake);
  d.totals->reach = factor * (dlength * alpha * brake - dgate_weight);
}
