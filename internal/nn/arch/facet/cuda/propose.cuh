// propose and its adjoint. propose.go and propose_back.go explain each step.
#pragma once
#include "state.cuh"

constexpr double size_floor = 1e-10, ratio_floor = 1e-24, damping = 1e-14, log_gain = 1.0 / 6;

DEVICE void filter(const Cone &c, double *y, const double *x, const double *scale, const Proposal &work) {
  double *older = work.older, *newer = work.newer;
  OWN(i, c.k) y[i] = newer[i] = x[i] * scale[i], older[i] = 0;
  for (int term = 0; term < 3; term++) {
    double tap = 0.475 * (3 - term), factor = term == 0 ? 1 : 2;
    c.times(work.product, newer);
    OWN(i, c.k) {
      older[i] = factor * (newer[i] - 2 * scale[i] * work.product[i]) - older[i];
      y[i] += tap * older[i];
    }
    double *last = older;
    older = newer, newer = last;
  }
}

struct Gains {
  double multiplier, rate, gradient, step, room, g_search;
};

DEVICE Gains gains(const ProposalTotals &t) {
  return {0.3 / t.nu, 4 / t.nu, 0.5 / t.gamma, 0.5 * t.alpha / t.sigma, 0.1 / t.sigma, 0.5 * t.alpha / t.gamma};
}

DEVICE ProposalTotals propose(const Cone &c, const Proposal &p, const State &s) {
  ProposalTotals t;
  OWN(i, c.k) {
    double rate = c.ae[i] - s.g_lambda[i];
    bool loose = s.lambda[i] > 0 || rate > 0;
    p.lambda[i] = s.lambda[i], p.rate[i] = rate, p.gradient[i] = loose ? rate : 0, p.scale[i] = loose ? c.scale[i] : 0;
  }
  filter(c, p.filtered, p.gradient, p.scale, p);
  t.gz = c.dot(p.filtered, p.gradient);
  t.beta = at_least((t.gz - c.dot(p.filtered, s.gradient)) / (s.totals->gz + ratio_floor), 0.0);
  OWN(i, c.k) {
    double search = p.filtered[i] + t.beta * s.momentum[i];
    p.search[i] = p.lambda[i] > 0 || search > 0 ? search : 0;
  }

  c.times(p.g_search, p.search);
  double square = c.dot(p.search, p.search);
  t.curvature = at_least(c.dot(p.search, p.g_search), 0.0) + damping * square + ratio_floor;
  t.alpha = at_least(c.dot(p.rate, p.search) / t.curvature, 0.0);
  double reach = 1, blocker = c.k;
  OWN(i, c.k) {
    double room = p.lambda[i] + size_floor, fall = -t.alpha * p.search[i];
    if (room < reach * fall) reach = room / fall, blocker = i;
  }
  t.reach = least(reach);
  blocker = least(reach == t.reach ? blocker : c.k);
  t.blocker = blocker < c.k ? blocker : -1;
  t.nu = root(s.totals->square());
  t.gamma = root(c.dot(p.gradient, p.gradient) / c.k + size_floor * size_floor);
  t.sigma = root(t.alpha * t.alpha * square / c.k + size_floor * size_floor);
  return t;
}

KERNEL facet_propose(const double *cones, double *proposal, float *features, double *state) {
  Cone c(cones);
  Proposal p(c, proposal);
  ProposalTotals t = propose(c, p, State(c, state));
  if (thread() == 0) *p.totals = t;

  Gains g = gains(t);
  OWN(i, c.k) {
    double lambda = p.lambda[i], growth = t.alpha * p.search[i] / (lambda + size_floor);
    float *x = features + (c.first + i) * feature_count;
    x[0] = float(g.multiplier * lambda);
    x[1] = float(g.rate * p.rate[i]);
    x[2] = float(g.gradient * p.rate[i]);
    x[3] = float(lambda);
    x[4] = float(g.step * p.search[i]);
    x[5] = float(growth);
    x[6] = float(g.room * lambda);
    x[7] = float(g.g_search * p.g_search[i]);
    x[8] = float(g.step * p.filtered[i]);
    x[9] = float(t.reach * growth);
    x[10] = float(2 * c.scale[i]);
    x[11] = float(log_gain * logarithm(t.nu));
    x[12] = float(log_gain * logarithm(t.gamma / t.nu));
    x[13] = float(log_gain * logarithm(t.sigma / t.gamma));
    x[14] = float(t.beta);
    x[15] = float(2 * (1 - t.reach));
  }
}

// describe_back returns the gradients of the proposal's scalars.
DEVICE ProposalTotals describe_back(const Cone &c, const Proposal &d, const float *dfeatures, const Proposal &p) {
  ProposalTotals t = *p.totals, dt = *d.totals, own = {};
  Gains g = gains(t);
  OWN(i, c.k) {
    const float *dx = dfeatures + (c.first + i) * feature_count;
    double lambda = p.lambda[i], rate = p.rate[i], search = p.search[i], inverse = 1 / (lambda + size_floor);
    double growth = t.alpha * search * inverse, dstep = (dx[5] + t.reach * dx[9]) * inverse;
    d.lambda[i] += g.multiplier * dx[0] + dx[3] + g.room * dx[6] - dstep * growth;
    d.rate[i] = g.rate * dx[1] + g.gradient * dx[2];
    d.search[i] += g.step * dx[4] + t.alpha * dstep;
    d.g_search[i] = g.g_search * dx[7], d.filtered[i] = g.step * dx[8];

    double via_step = g.step * (dx[4] * search + dx[8] * p.filtered[i]), via_bend = g.g_search * dx[7] * p.g_search[i];
    own.nu += log_gain * (double(dx[11]) - dx[12]) - g.multiplier * dx[0] * lambda - g.rate * dx[1] * rate;
    own.gamma += log_gain * (double(dx[12]) - dx[13]) - g.gradient * dx[2] * rate - via_bend;
    own.sigma += log_gain * dx[13] - via_step - g.room * dx[6] * lambda;
    own.beta += dx[14];
    own.reach += dx[9] * growth - 2.0 * dx[15];
    own.alpha += dstep * search + (t.alpha > 0 ? (via_step + via_bend) / t.alpha : 0);
  }
  dt.nu = total(own.nu), dt.gamma = total(own.gamma), dt.sigma = total(own.sigma), dt.beta = total(own.beta);
  dt.reach += total(own.reach), dt.alpha += total(own.alpha);
  return dt;
}

KERNEL facet_propose_back(const double *cones, double *dstate, double *dproposal, const float *dfeatures, double *proposal, double *state) {
  Cone c(cones);
  State s(c, state), ds(c, dstate);
  Proposal p(c, proposal), d(c, dproposal);
  ProposalTotals t = *p.totals, dt = describe_back(c, d, dfeatures, p);

  double via_sigma = dt.sigma * t.alpha / (c.k * t.sigma * t.sigma), dlog = dt.reach * t.reach;
  dt.alpha += via_sigma * c.dot(p.search, p.search) - (t.blocker >= 0 ? dlog / t.alpha : 0);
  double dslope = t.alpha > 0 ? dt.alpha / t.curvature : 0, dcurvature = -dslope * t.alpha;
  double own = via_sigma * t.alpha + 2 * damping * dcurvature;
  c.times(d.product, d.g_search);
  OWN(i, c.k) {
    d.gradient[i] += dt.gamma / (c.k * t.gamma * t.gamma) * p.gradient[i];
    if (i == int(t.blocker)) d.lambda[i] += dlog / (p.lambda[i] + size_floor), d.search[i] -= dlog / p.search[i];
    d.rate[i] += dslope * p.search[i];
    double sum = d.search[i] + d.product[i] + dslope * p.rate[i] + 2 * dcurvature * p.g_search[i] + own * p.search[i];
    d.search[i] = p.lambda[i] > 0 || p.search[i] > 0 ? sum : 0;
  }

  double dbeta = dt.beta + c.dot(d.search, s.momentum);
  double dchange = t.beta > 0 ? dbeta / (s.totals->gz + ratio_floor) : 0, dgz = dt.gz + dchange;
  OWN(i, c.k) {
    ds.momentum[i] = t.beta * d.search[i], ds.gradient[i] = -dchange * p.filtered[i];
    d.filtered[i] += d.search[i] + dgz * p.gradient[i] - dchange * s.gradient[i];
  }
  filter(c, d.filtered, d.filtered, p.scale, d);
  OWN(i, c.k) {
    double dgradient = d.gradient[i] + dgz * p.filtered[i] + d.filtered[i];
    ds.g_lambda[i] = -d.rate[i] - (p.scale[i] > 0 ? dgradient : 0), ds.lambda[i] = d.lambda[i];
  }
  if (thread() == 0) *ds.totals = {s.totals->gain < 1 ? -dt.nu / (2 * t.nu * t.nu) : 0, -dchange * t.beta};
}
