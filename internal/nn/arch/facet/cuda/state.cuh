// The memory of the facet kernels, laid out as in state.go. A team works on each cone. Every
// thread computes the scalars for itself, and the first one stores them.
#pragma once
#include "../../internal/cones/cone.cuh"

constexpr int feature_count = 16, gate_count = 4;
enum { gate_score, gate_step, gate_momentum, gate_brake };
constexpr double square_floor = 1e-14;

struct StateTotals {
  double gain, gz;
  DEVICE double square() const { return at_least(1 - gain, 0.0) + square_floor; }
};

struct State {
  double *lambda, *g_lambda, *momentum, *gradient;
  StateTotals *totals;

  DEVICE State(const Cone &c, double *all) {
    lambda = all + 4 * c.first + 2 * block();
    g_lambda = lambda + c.k, momentum = g_lambda + c.k, gradient = momentum + c.k;
    totals = reinterpret_cast<StateTotals *>(gradient + c.k);
  }
};

struct ProposalTotals {
  double gz, beta, alpha, curvature, reach, blocker, nu, gamma, sigma;
};

struct Proposal {
  double *lambda, *rate, *gradient, *scale, *filtered, *search, *g_search, *older, *newer, *product;
  ProposalTotals *totals;

  DEVICE Proposal(const Cone &c, double *all) {
    lambda = all + 10 * c.first + 9 * block();
    rate = lambda + c.k, gradient = rate + c.k, scale = gradient + c.k, filtered = scale + c.k;
    search = filtered + c.k, g_search = search + c.k, older = g_search + c.k, newer = older + c.k, product = newer + c.k;
    totals = reinterpret_cast<ProposalTotals *>(product + c.k);
  }
};
