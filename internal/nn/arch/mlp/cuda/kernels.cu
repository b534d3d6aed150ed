// The loss of the network that jumps. loss.go says what it is.
#include "../../../kernel/cuda/kernels/common.cuh"

constexpr double settled = 16, odds_limit = 40, norm_floor = 1e-12;

// A team takes one row.
KERNEL binding_loss(float *totals, float *grads, const float *all_scores, const float *all_labels, int width, float weight) {
  const float *scores = all_scores + block() * width, *labels = all_labels + block() * width;
  float *grad = grads + block() * width;
  double loss = 0, held = 0, left = 0, cosine = 0, square = 0, binding = 0;
  OWN(i, width) {
    double mistake = scores[i] * (1 - 2 * labels[i]), odds = mistake < -settled ? 0 : exponential<13>(at_most(mistake, odds_limit));
    (labels[i] > 0 ? held : left) += odds;
    loss += logarithm(1 + odds), grad[i] = float(odds);
  }
  held = total(held), left = total(left);
  double ranking = 1 + held * left;
  OWN(i, width) {
    double y = labels[i], odds = grad[i], wrong = odds / (1 + odds), chance = y + wrong * (1 - 2 * y);
    cosine += chance * y, square += chance * chance, binding += y;
    grad[i] = float(weight * (1 - 2 * y) * (wrong + odds * (y > 0 ? left : held) / ranking));
  }
  loss = total(loss), cosine = total(cosine), square = total(square), binding = total(binding);
  if (thread() == 0) totals[2 * block()] = float(loss + logarithm(ranking)), totals[2 * block() + 1] = float(cosine / root(square * binding + norm_floor));
}
