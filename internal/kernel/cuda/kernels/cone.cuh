// The memory of the facet kernels, laid out as in facet_cone.go. A team works on each cone. Every
// thread computes the scalars for itself, and the first one stores them.
#pragma once
#include "common.cuh"

constexpr int feature_count = 16, gate_count = 4;
enum { gate_score, gate_step, gate_momentum, gate_brake };
constexpr double square_floor = 1e-14;

struct Cone {
  int k, first;
  double slope, weight;
  const double *pull, *scale, *sides, *rates, *gram;

  DEVICE explicit Cone(const double *data) {
    const double *header = data + 5 * block();
    k = int(header[0]), first = int(header[1]), slope = header[3], weight = header[4];
    pull = data + int(header[2]), scale = pull + k, sides = scale + k, rates = sides + k, gram = rates + k;
  }

  // times sets y = Gx. G is symmetric, and by columns the team reads it in one run.
  DEVICE void times(double *y, const double *x) const {
    barrier();
    OWN(i, k) {
      double sum = 0;
      for (int j = 0; j < k; j++) sum += gram[j * k + i] * x[j];
      y[i] = sum;
    }
    barrier();
  }

  DEVICE double dot(const double *x, const double *y) const {
    double sum = 0;
    OWN(i, k) sum += x[i] * y[i];
    return total(sum);
  }
};

struct StateTotals {
  double gain, energy;
  DEVICE double square() const { return at_least(1 - gain, 0.0) + square_floor; }
};

struct State {
  double *lambda, *push, *momentum, *gradient;
  StateTotals *totals;

  DEVICE State(const Cone &c, double *all) {
    lambda = all + 4 * c.first + 2 * block();
    push = lambda + c.k, momentum = push + c.k, gradient = momentum + c.k;
    totals = reinterpret_cast<StateTotals *>(gradient + c.k);
  }
};

struct ProposalTotals {
  double energy, beta, alpha, curvature, reach, blocker, nu, gamma, sigma;
};

struct Proposal {
  double *lambda, *rate, *gradient, *scale, *filtered, *search, *bend, *older, *newer, *product;
  ProposalTotals *totals;

  DEVICE Proposal(const Cone &c, double *all) {
    lambda = all + 10 * c.first + 9 * block();
    rate = lambda + c.k, gradient = rate + c.k, scale = gradient + c.k, filtered = scale + c.k;
    search = filtered + c.k, bend = search + c.k, older = bend + c.k, newer = older + c.k, product = newer + c.k;
    totals = reinterpret_cast<ProposalTotals *>(product + c.k);
  }
};
