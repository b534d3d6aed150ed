// A stand-in for cuBLAS: the column-major product as its manual defines it.
#include "standin.h"

#include <algorithm>

namespace {
constexpr int status_not_initialised = 1, status_invalid_value = 7;
int the_handle;

float *matrix(Address address, int rows, int columns, int ld) {
  if (ld < std::max(1, rows)) return complain("a leading dimension below the rows"), nullptr;
  return reinterpret_cast<float *>(host(address, sizeof(float) * (size_t(columns - 1) * ld + rows), "a product's matrix"));
}
} // namespace

LINKAGE {
int cublasCreate_v2(int **handle) {
  if (int result = enter_context("cublasCreate")) return result;
  *handle = &the_handle, hold("cuBLAS handles", 1);
  return success;
}

int cublasDestroy_v2(int *handle) {
  if (int result = enter_context("cublasDestroy")) return result;
  hold("cuBLAS handles", -1);
  return handle == &the_handle ? success : complain("a wrong handle", status_not_initialised);
}

int cublasSgemm_v2(int *handle, int transa, int transb, int m, int n, int k, const float *alpha, Address A, int lda,
                   Address B, int ldb, const float *beta, Address C, int ldc) {
  if (int result = enter_context("cublasSgemm")) return result;
  if (handle != &the_handle) return complain("a wrong handle", status_not_initialised);
  if (m < 1 || n < 1 || k < 1 || transa >> 1 || transb >> 1) return complain("a product's sizes or operations", status_invalid_value);
  float *a = transa ? matrix(A, k, m, lda) : matrix(A, m, k, lda), *b = transb ? matrix(B, n, k, ldb) : matrix(B, k, n, ldb);
  float *c = matrix(C, m, n, ldc);
  if (!a || !b || !c) return status_invalid_value;
  for (size_t j = 0; j < size_t(n); j++) {
    for (size_t i = 0; i < size_t(m); i++) {
      float sum = 0;
      for (size_t l = 0; l < size_t(k); l++) sum += a[transa ? l + i * lda : i + l * lda] * b[transb ? j + l * ldb : l + j * ldb];
      c[i + j * ldc] = *alpha * sum + (*beta == 0 ? 0 : *beta * c[i + j * ldc]);
    }
  }
  return success;
}
}
