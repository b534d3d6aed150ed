// One member of a batch, laid out as in cones.go. A team works on each cone.
#pragma once
#include "../../../kernel/cuda/kernels/common.cuh"

struct Cone {
  int k, first, offset;
  double slope, weight;
  const double *ae, *scale, *sides, *rates, *gram;

  DEVICE explicit Cone(const double *data) {
    const double *header = data + 5 * block();
    k = int(header[0]), first = int(header[1]), offset = int(header[2]), slope = header[3], weight = header[4];
    ae = data + offset, scale = ae + k, sides = scale + k, rates = sides + k, gram = rates + k;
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
