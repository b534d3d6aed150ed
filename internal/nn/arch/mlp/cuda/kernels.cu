// The loss of the network that jumps. loss.go says what it is.
#include "../../../kernel/cuda/kernels/common.cuh"

constexpr double sigmoid_limit = 30, norm_floor = 1e-12;

// A team takes one row.
KERNEL binding_loss(float *totals, float *grads, const float *all_scores, const float *all_labels, int width, float weight) {
  const float *scores = all_scores + block() * width, *labels = all_labels + block() * width;
  float *grad = grads + block() * width;
  double loss = 0, cosine = 0, square = 0, binding = 0;
  OWN(i, width) {
    double y = labels[i], sign = 1 - 2 * y, mistake = at_most(scores[i] * sign, sigmoid_limit);
    double odds = exponential<13>(mistake < -sigmoid_limit ? -sigmoid_limit : mistake), miss = sign * odds / (1 + odds), chance = y + miss;
    loss += logarithm(1 + odds), cosine += chance * y, square += chance * chance, binding += y;
    grad[i] = float(weight * miss);
  }
  loss = total(loss), cosine = total(cosine), square = total(square), binding = total(binding);
  if (thread() == 0) totals[2 * block()] = float(loss), totals[2 * block() + 1] = float(cosine / root(square * binding + norm_floor));
}
