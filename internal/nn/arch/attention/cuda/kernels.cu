// The kernels of the attention network. ops.go says what each does, and the Go files beside it why.
// A team takes one image. Where a kernel works on the vectors, one thread owns each of them.
#include "../../../kernel/cuda/kernels/common.cuh"

constexpr int lanes = 16, anchor_count = 5, image_features = 10, mixture_size = lanes + anchor_count;
enum { control_gate, control_step, control_lift, control_count };
constexpr float angle_gain = 4, log_gain = 0.5f, square_floor = 1e-4f;
constexpr float soft_gain = 0.5f, logit_gain = 2, signed_gain = 1.0f / 12, exponent_limit = 30;

// One member of a batch, laid out as in batch.go.
struct Image {
  int first_token, tokens, first_axis, dim;
  const float *vectors;

  DEVICE Image(const float *table, const float *all) {
    const float *row = table + 5 * block();
    first_token = int(row[0]), tokens = int(row[1]), first_axis = int(row[2]), dim = int(row[3]), vectors = all + int(row[4]);
  }
  // These give the place of vector k in a row of each kind of matrix.
  DEVICE int token(int t, int k) const { return (first_token + t) * lanes + k; }
  DEVICE int axis(int j, int k) const { return (first_axis + j) * lanes + k; }
  DEVICE int sum(int j, int k) const { return (first_axis + block() + j) * lanes + k; }
  DEVICE int control(int which, int k) const { return (block() * control_count + which) * lanes + k; }

  // dot multiplies token t by vector k of x, and summed adds up coordinate j of the tokens by column k of y.
  DEVICE float dot(int t, const float *x, int k) const {
    float result = 0;
    for (int j = 0; j < dim; j++) result += vectors[t * (dim + 1) + j] * x[axis(j, k)];
    return result;
  }
  DEVICE float summed(int j, const float *y, int k) const {
    float result = 0;
    for (int t = 0; t < tokens; t++) result += vectors[t * (dim + 1) + j] * y[token(t, k)];
    return result;
  }
};

DEVICE float bounded_exponential(float x) { return float(exponential<10>(double(within(x, exponent_limit)))); }

DEVICE float pooled(const Image &m, const float *y, int width, int i) {
  float sum = 0;
  for (int t = m.first_token; t < m.first_token + m.tokens; t++) sum += y[t * width + i];
  return sum;
}

KERNEL attention_spread(const float *table, const float *tokens, int width, float *y, const float *x) {
  Image m(table, tokens);
  OWN(i, m.tokens * width) y[m.first_token * width + i] = x[block() * width + i % width];
}

KERNEL attention_pool(const float *table, const float *tokens, int width, float *x, const float *y) {
  Image m(table, tokens);
  OWN(i, width) x[block() * width + i] = pooled(m, y, width, i);
}

KERNEL attention_observe(const float *table, const float *tokens, int width, float *summaries, float *units, float *inverses,
                         float *angles, const float *hidden, const float *v, const float *context) {
  Image m(table, tokens);
  float *g = summaries + block() * (width + 2 * lanes + image_features);
  OWN(i, width) g[i] = pooled(m, hidden, width, i) / float(m.tokens);
  OWN(i, image_features) g[width + 2 * lanes + i] = context[block() * image_features + i];
  OWN(k, lanes) {
    float square = square_floor;
    for (int j = 0; j < m.dim; j++) square += v[m.axis(j, k)] * v[m.axis(j, k)];
    float inverse = 1 / root(square);
    for (int j = 0; j < m.dim; j++) units[m.axis(j, k)] = angle_gain * inverse * v[m.axis(j, k)];
    inverses[block() * lanes + k] = inverse;
    g[width + k] = inverse * v[m.axis(m.dim - 1, k)], g[width + lanes + k] = float(log_gain / 2 * logarithm(square));
  }
  barrier();
  if (angles) OWN(i, m.tokens * lanes) angles[m.token(0, i)] = m.dot(i / lanes, units, i % lanes);
}

KERNEL attention_observe_back(const float *table, const float *tokens, int width, float *dhidden, float *dv, const float *dsummaries,
                              float *dunits, const float *dangles, const float *units, const float *inverses) {
  Image m(table, tokens);
  const float *dg = dsummaries + block() * (width + 2 * lanes + image_features);
  OWN(i, m.tokens * width) dhidden[m.first_token * width + i] += dg[i % width] / float(m.tokens);
  OWN(k, lanes) {
    float along = -log_gain * dg[width + lanes + k];
    for (int j = 0; j < m.dim; j++) {
      float du = (dangles ? m.summed(j, dangles, k) : 0) + (j == m.dim - 1 ? dg[width + k] / angle_gain : 0);
      dunits[m.axis(j, k)] = du, along += units[m.axis(j, k)] * du;
    }
    for (int j = 0; j < m.dim; j++) {
      int at = m.axis(j, k);
      dv[at] += inverses[block() * lanes + k] * (angle_gain * dunits[at] - along * units[at] / angle_gain);
    }
  }
}

// What vector k and its sums of tokens are multiplied by.
struct Factors {
  float gate, step, soft;

  DEVICE Factors(const Image &m, const float *controls, const float *softs, int k) {
    float odds = bounded_exponential(controls[m.control(control_gate, k)]);
    gate = odds / (1 + odds), step = 1 + controls[m.control(control_step, k)], soft = soft_gain / softs[m.sum(m.dim, k)];
  }
};

KERNEL attention_attend(const float *table, const float *tokens, int, float *next, const float *v, float *logits, const float *signeds,
                        const float *controls, float *soft, float *plain) {
  Image m(table, tokens);
  OWN(k, lanes) {
    float largest = logits[m.token(0, k)];
    for (int t = 1; t < m.tokens; t++) largest = at_least(logits[m.token(t, k)], largest);
    for (int t = 0; t < m.tokens; t++) logits[m.token(t, k)] = bounded_exponential(logit_gain * (logits[m.token(t, k)] - largest));
  }
  barrier();
  OWN(i, (m.dim + 1) * lanes) soft[m.sum(0, i)] = m.summed(i / lanes, logits, i % lanes);
  OWN(i, m.dim * lanes) plain[m.axis(0, i)] = m.summed(i / lanes, signeds, i % lanes);
  barrier();
  OWN(k, lanes) {
    Factors f(m, controls, soft, k);
    for (int j = 0; j < m.dim; j++) {
      int at = m.axis(j, k);
      next[at] += f.gate * v[at] + f.step * (f.soft * soft[m.sum(j, k)] + signed_gain * plain[at]);
    }
    next[m.axis(m.dim - 1, k)] += controls[m.control(control_lift, k)];
  }
}

KERNEL attention_attend_back(const float *table, const float *tokens, int, float *dv, float *dlogits, float *dsigneds, float *dcontrols,
                             const float *dnext, const float *v, const float *exponentials, const float *controls, const float *soft,
                             const float *plain) {
  Image m(table, tokens);
  OWN(k, lanes) {
    Factors f(m, controls, soft, k);
    float with_old = 0, with_soft = 0, with_plain = 0;
    for (int j = 0; j < m.dim; j++) {
      int at = m.axis(j, k);
      with_old += dnext[at] * v[at], with_soft += dnext[at] * soft[m.sum(j, k)], with_plain += dnext[at] * plain[at];
      dv[at] = f.gate * dnext[at];
    }
    float mean = f.soft * with_soft;
    dcontrols[m.control(control_gate, k)] = f.gate * (1 - f.gate) * with_old;
    dcontrols[m.control(control_step, k)] = mean + signed_gain * with_plain;
    dcontrols[m.control(control_lift, k)] = dnext[m.axis(m.dim - 1, k)];
    for (int t = 0; t < m.tokens; t++) {
      float rate = f.step * m.dot(t, dnext, k);
      dlogits[m.token(t, k)] = logit_gain * f.soft * exponentials[m.token(t, k)] * (rate - f.step * mean / soft_gain);
      dsigneds[m.token(t, k)] = signed_gain * rate;
    }
  }
}

// term returns what weight k of a mixture multiplies along an axis.
DEVICE float term(const Image &m, const float *v, const float *anchors, int j, int k) {
  return k < lanes ? v[m.axis(j, k)] : anchors[(m.first_axis + j) * anchor_count + k - lanes];
}

KERNEL attention_answer(const float *table, const float *tokens, int, float *y, const float *v, const float *mixture, const float *anchors) {
  Image m(table, tokens);
  OWN(j, m.dim) {
    float sum = term(m, v, anchors, j, lanes);
    for (int k = 0; k < mixture_size; k++) sum += mixture[block() * mixture_size + k] * term(m, v, anchors, j, k);
    y[m.first_axis + j] = sum;
  }
}

KERNEL attention_answer_back(const float *table, const float *tokens, int, float *dv, float *dmixture, const float *dy, const float *v,
                             const float *mixture, const float *anchors) {
  Image m(table, tokens);
  OWN(i, m.dim * lanes) dv[m.axis(0, i)] = dy[m.first_axis + i / lanes] * mixture[block() * mixture_size + i % lanes];
  OWN(k, mixture_size) {
    float sum = 0;
    for (int j = 0; j < m.dim; j++) sum += dy[m.first_axis + j] * term(m, v, anchors, j, k);
    dmixture[block() * mixture_size + k] = sum;
  }
}
