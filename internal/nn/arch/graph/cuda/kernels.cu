// The kernels of the graph network. ops.go says what each does, and the Go files beside it why.
// Every thread computes a cone's scalars for itself, and the first one stores them.
#include "../../internal/cones/cone.cuh"

enum { feature_rate, feature_multiplier, feature_support, feature_size };
enum { output_step, output_score, output_count };
constexpr double rate_gain = 3, size_gain = 1.0 / 3, square_floor = 1e-5;
constexpr double score_gain = 8, logit_limit = 70, gradient_floor = 1e-15;

KERNEL graph_couple(const double *cones, float *coupling) {
  Cone c(cones);
  OWN(i, c.k * c.k) coupling[c.offset + i] = i % (c.k + 1) == 0 ? 0 : float(c.gram[i]);
}

KERNEL graph_mix(const double *cones, float *y, const float *x, const float *bias, const float *coupling, int width) {
  Cone c(cones);
  OWN(i, c.k * width) {
    const float *row = coupling + c.offset + i / width * c.k, *column = x + c.first * width + i % width;
    float sum = bias ? bias[block() * width + i % width] : 0;
    for (int j = 0; j < c.k; j++) sum += row[j] * column[j * width];
    y[c.first * width + i] = sum;
  }
}

KERNEL graph_pool(const double *cones, float *sums, float *means, const float *x, int width) {
  Cone c(cones);
  OWN(i, width) {
    float sum = 0;
    for (int j = c.first; j < c.first + c.k; j++) sum += x[j * width + i];
    sums[block() * width + i] = sum, means[block() * width + i] = sum / float(c.k);
  }
}

KERNEL graph_spread(const double *cones, float *y, const float *x, int width) {
  Cone c(cones);
  OWN(i, c.k * width) y[c.first * width + i] = x[block() * width + i % width];
}

struct Duals {
  double *lambda, *g_lambda, *gain;

  DEVICE Duals(const Cone &c, double *all) : lambda(all + 2 * c.first + block()), g_lambda(lambda + c.k), gain(g_lambda + c.k) {}
  DEVICE double nu() const { return root(at_least(1 - *gain, 0.0) + square_floor); }
  DEVICE double gain_back(double dlog) const { return *gain >= 1 ? 0 : -dlog / (2 * (1 - *gain + square_floor)); }
};

KERNEL graph_describe(const double *cones, float *features, double *duals, int rows) {
  Cone c(cones);
  Duals s(c, duals);
  double nu = s.nu(), size = size_gain * logarithm(nu);
  OWN(i, c.k) {
    float *x = features + c.first + i;
    x[feature_rate * rows] = float(rate_gain * (c.ae[i] - s.g_lambda[i]) / nu);
    x[feature_multiplier * rows] = float(s.lambda[i]);
    x[feature_support * rows] = float(s.lambda[i] / nu);
    x[feature_size * rows] = float(size);
  }
}

KERNEL graph_describe_back(const double *cones, double *dduals, const float *dfeatures, double *duals, int rows) {
  Cone c(cones);
  Duals s(c, duals), ds(c, dduals);
  double nu = s.nu(), dlog = 0;
  OWN(i, c.k) {
    const float *dx = dfeatures + c.first + i;
    double drate = rate_gain * dx[feature_rate * rows] / nu, dsupport = dx[feature_support * rows] / nu;
    ds.g_lambda[i] = -drate;
    ds.lambda[i] += dx[feature_multiplier * rows] + dsupport;
    dlog += size_gain * dx[feature_size * rows] - drate * (c.ae[i] - s.g_lambda[i]) - dsupport * s.lambda[i];
  }
  dlog = total(dlog);
  if (thread() == 0) *ds.gain += s.gain_back(dlog);
}

DEVICE double bounded_exponential(double x) { return exponential<13>(within(x, logit_limit)); }

DEVICE double softplus(double x) { return at_least(x, 0.0) + logarithm(1 + bounded_exponential(x < 0 ? x : -x)); }

KERNEL graph_step(const double *cones, double *next, double *duals, const float *outputs, int first) {
  Cone c(cones);
  Duals s(c, duals), n(c, next);
  double nu = s.nu();
  OWN(i, c.k) {
    double step = outputs[(c.first + i) * output_count + output_step];
    n.lambda[i] = first ? softplus(step - 1) : at_least(s.lambda[i] + nu * step, 0.0);
  }
  c.times(n.g_lambda, n.lambda);
  double gain = 2 * c.dot(n.lambda, c.ae);
  gain -= c.dot(n.lambda, n.g_lambda);
  if (thread() == 0) *n.gain = gain;
}

DEVICE double odds(const Cone &c, const float *y, int i) {
  return bounded_exponential(-score_gain * c.sides[i] * y[i * output_count + output_score]);
}

// odds_sum adds up the odds of the rows on one side.
DEVICE double odds_sum(const Cone &c, const float *y, double side) {
  double sum = 0;
  OWN(i, c.k) sum += c.sides[i] == side ? odds(c, y, i) : 0;
  return total(sum);
}

KERNEL graph_loss(const double *cones, float *totals, double *next, const float *outputs, float ranking, float size, float cosine) {
  Cone c(cones);
  Duals n(c, next);
  const float *y = outputs + c.first * output_count;
  double holding = odds_sum(c, y, 1), leaving = odds_sum(c, y, -1), square = c.slope * c.slope;
  double along = c.slope - c.dot(n.lambda, c.rates);
  if (thread() != 0) return;
  totals[2 * block()] = float(c.weight * (size * logarithm(n.nu() / root(square + square_floor)) + ranking * logarithm(1 + holding * leaving)));
  totals[2 * block() + 1] = cosine * float(at_most(along / root(at_least(1 - *n.gain, square)), 1.0));
}

KERNEL graph_step_back(const double *cones, double *dduals, float *doutputs, double *dnext, double *next, double *duals,
                       const float *outputs, int first, float ranking, float size) {
  Cone c(cones);
  Duals s(c, duals), ds(c, dduals), n(c, next), dn(c, dnext);
  const float *y = outputs + c.first * output_count;
  float *dy = doutputs + c.first * output_count;
  double holding = odds_sum(c, y, 1), leaving = odds_sum(c, y, -1);
  double factor = c.weight * ranking * score_gain / (1 + holding * leaving);
  double dgain = *dn.gain + n.gain_back(c.weight * size), nu = s.nu(), dlog = 0;
  c.times(ds.lambda, dn.g_lambda);
  OWN(i, c.k) {
    double dscore = factor * odds(c, y, i) * (c.sides[i] > 0 ? leaving : holding);
    dy[i * output_count + output_score] = dscore > gradient_floor ? float(-c.sides[i] * dscore) : 0;
    double d = ds.lambda[i] + dn.lambda[i] + 2 * dgain * (c.ae[i] - n.g_lambda[i]);
    ds.lambda[i] = !first && n.lambda[i] > 0 ? d : 0;
    dy[i * output_count + output_step] = float(first ? d * (1 - bounded_exponential(-n.lambda[i])) : ds.lambda[i] * nu);
    dlog += ds.lambda[i] * nu * y[i * output_count + output_step];
  }
  dlog = total(dlog);
  if (thread() == 0) *ds.gain = s.gain_back(dlog);
}
