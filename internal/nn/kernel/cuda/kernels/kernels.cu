// The kernels of kernel.Device, whose comments define them and their constants.
#include "common.cuh"

constexpr float sigmoid_limit = 30, norm_floor = 1e-12f, distance_floor = 1e-10f, moment_floor = 1e-30f;
constexpr float squash_limit = 1e9f, squash_flush = 1e-15f;

DEVICE float sigmoid(float x) { return 1 / (1 + exponential<7>(-within(x, sigmoid_limit))); }

// fill_rows sets each row of c to bias, or to zeros if there is none.
KERNEL fill_rows(float *c, const float *bias, int n, int columns, int stride) {
  EACH(i, n) c[i / columns * stride + i % columns] = bias ? bias[i % columns] : 0;
}

// A team for each column.
KERNEL column_sums(float *sums, const float *x, int rows, int add) {
  double sum = 0;
  OWN(i, rows) sum += x[i * blocks() + block()];
  sum = total(sum);
  if (thread() == 0) sums[block()] = float(add ? sums[block()] + sum : sum);
}

KERNEL add_values(float *dst, const float *a, const float *b, int n) { EACH(i, n) dst[i] = a[i] + b[i]; }

KERNEL multiply_values(float *dst, const float *a, const float *b, int n) { EACH(i, n) dst[i] = a[i] * b[i]; }

KERNEL silu(float *y, float *slope, const float *x, int n) {
  EACH(i, n) {
    float v = x[i], s = sigmoid(v);
    y[i] = v * s;
    slope[i] = s + v * s * (1 - s);
  }
}

KERNEL standardise(float *y, const float *x, const float *mean, const float *scale, int n, int columns) {
  EACH(i, n) y[i] = (arctangent(x[i]) - mean[i % columns]) * scale[i % columns];
}

KERNEL gather(float *dst, const float *x, const float *table, int n, int entries, int places, int channels) {
  EACH(i, n) {
    int row = i / channels, place = int(table[row % entries]);
    dst[i] = place < 0 ? 0 : x[(row / entries * places + place) * channels + i % channels];
  }
}

KERNEL gather_sum(float *dst, const float *x, const float *table, int n, int fan, int sources, int places, int channels) {
  EACH(i, n) {
    int row = i / channels;
    const float *from = table + row % places * fan;
    float sum = 0;
    for (int j = 0; j < fan && from[j] >= 0; j++) sum += x[(row / places * sources + int(from[j])) * channels + i % channels];
    dst[i] = sum;
  }
}

// Each team leaves its two sums in a row of partial.
KERNEL direction_loss(float *partial, float *grad, const float *ys, const float *targets, int rows, int dim, float weight) {
  double losses = 0, cosines = 0;
  EACH(i, rows) {
    const float *y = ys + i * dim, *target = targets + i * dim;
    float square = norm_floor, distance = distance_floor, along = 0, cosine = 0;
    for (int j = 0; j < dim; j++) square += y[j] * y[j];
    float inverse = 1 / root(square);
    for (int j = 0; j < dim; j++) {
      float u = y[j] * inverse, miss = u - target[j];
      distance += miss * miss, along += miss * u, cosine += u * target[j];
    }
    float loss = root(distance), factor = weight * inverse / loss;
    for (int j = 0; j < dim; j++) grad[i * dim + j] = factor * (y[j] * inverse * (1 - along) - target[j]);
    losses += loss, cosines += cosine;
  }
  losses = total(losses), cosines = total(cosines);
  if (thread() == 0) partial[2 * block()] = float(losses), partial[2 * block() + 1] = float(cosines);
}

// A team takes one answer. Its label is laid out as in ranking.go.
KERNEL ranking_loss(float *totals, float *grads, const float *ys, const float *labels, float scale) {
  constexpr double ranking_floor = 1e-3;
  const float *header = labels + 6 * block(), *y = ys + int(header[0]), *target = labels + int(header[4]);
  int dim = int(header[1]), holding = int(header[2]), count = holding + int(header[3]);
  float *grad = grads + int(header[0]);
  double square = 0, cosine = 0, distance = 0;
  OWN(j, dim) square += double(y[j]) * y[j], cosine += double(y[j]) * target[j];
  double inverse = 1 / root(total(square) + norm_floor);
  cosine = inverse * total(cosine);
  OWN(j, dim) distance += (inverse * y[j] - target[j]) * (inverse * y[j] - target[j]);
  distance = root(total(distance) + ranking_floor);

  double held = 0, left = 0, along = 0;
  auto odds = [&](int i) {
    double logit = 0;
    for (int j = 0; j < dim; j++) logit += double(y[j]) * target[(i + 1) * dim + j];
    return exponential<13>(inverse * logit);
  };
  OWN(i, count) (i < holding ? held : left) += odds(i);
  held = total(held), left = total(left);
  OWN(j, dim) {
    double du = (inverse * y[j] - target[j]) / distance;
    for (int i = 0; i < count; i++) du += odds(i) * (i < holding ? left : held) / (1 + held * left) * target[(i + 1) * dim + j];
    grad[j] = float(du), along += du * inverse * y[j];
  }
  along = total(along);
  OWN(j, dim) grad[j] = float(double(scale) * header[5] * inverse * (grad[j] - along * inverse * y[j]));
  if (thread() == 0) totals[2 * block()] = float(header[5] * (distance + logarithm(1 + held * left))), totals[2 * block() + 1] = float(cosine);
}

// Each team leaves its sum in partial.
KERNEL sum_squares(float *partial, const float *x, int n) {
  double sum = 0;
  EACH(i, n) sum += double(x[i]) * x[i];
  sum = total(sum);
  if (thread() == 0) partial[block()] = float(sum);
}

KERNEL adamw(float *w, float *m, float *v, const float *g, const float *squares, int n, int parts,
             float rate, float beta1, float beta2, float epsilon, float keep, float clip) {
  float square = 0;
  for (int j = 0; j < parts; j++) square += squares[j];
  float factor = at_most(clip / root(square), 1.0f);
  EACH(i, n) {
    float clipped = g[i] * factor;
    m[i] = beta1 * m[i] + moment_floor + (1 - beta1) * clipped;
    v[i] = beta2 * v[i] + moment_floor + (1 - beta2) * clipped * clipped;
    w[i] = keep * w[i] - rate * (m[i] / (root(v[i]) + epsilon));
  }
}

KERNEL squash(float *y, float *slope, const float *x, int n) {
  EACH(i, n) {
    float v = within(x[i], squash_limit), t = 1 / root(1 + v * v);
    y[i] = v * t;
    slope[i] = at_least(t * t * t - squash_flush, 0.0f);
  }
}

KERNEL inverse_sinh(float *y, float *slope, const float *x, int n) {
  EACH(i, n) {
    float v = within(x[i], squash_limit), r = root(1 + v * v);
    y[i] = float(v < 0 ? -logarithm(r - v) : logarithm(r + v));
    slope[i] = 1 / r;
  }
}

KERNEL hyperbolic_tangent(float *y, float *slope, const float *x, int n) {
  EACH(i, n) {
    y[i] = 2 * sigmoid(2 * x[i]) - 1;
    slope[i] = 1 - y[i] * y[i];
  }
}

KERNEL rms_norm(float *y, float *factor, const float *x, int rows, int width, float gain) {
  EACH(i, rows) {
    float square = 0;
    for (int j = i * width; j < (i + 1) * width; j++) square += x[j] * x[j];
    factor[i] = 1 / root(1 + gain * square);
    for (int j = i * width; j < (i + 1) * width; j++) y[j] = factor[i] * x[j];
  }
}

KERNEL rms_norm_back(float *dx, const float *dy, const float *y, const float *factor, int rows, int width, float gain) {
  EACH(i, rows) {
    float along = 0;
    for (int j = i * width; j < (i + 1) * width; j++) along += dy[j] * y[j];
    for (int j = i * width; j < (i + 1) * width; j++) dx[j] = factor[i] * (dy[j] - gain * along * y[j]);
  }
}

KERNEL blend(float *next, const float *old, float *gate, const float *candidate, int n) {
  EACH(i, n) {
    gate[i] = sigmoid(gate[i]);
    next[i] = old[i] + gate[i] * (candidate[i] - old[i]);
  }
}

KERNEL blend_back(float *dold, const float *dnext, const float *old, float *gate, float *candidate, int n) {
  EACH(i, n) {
    float dcandidate = dnext[i] * gate[i];
    dold[i] = dnext[i] - dcandidate;
    gate[i] = dcandidate * (candidate[i] - old[i]) * (1 - gate[i]);
    candidate[i] = dcandidate;
  }
}
