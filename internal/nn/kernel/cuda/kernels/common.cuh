// What every kernel uses. No CUDA header or device library is needed, so clang alone compiles the
// kernels to PTX, and the stand-in driver compiles the same text for the host.
#pragma once

#ifdef __CUDA__
#define KERNEL extern "C" __attribute__((global)) void
#define DEVICE __attribute__((device, always_inline)) inline
#define SHARED __attribute__((shared))
DEVICE int thread() { return __nvvm_read_ptx_sreg_tid_x(); }
DEVICE int threads() { return __nvvm_read_ptx_sreg_ntid_x(); }
DEVICE int block() { return __nvvm_read_ptx_sreg_ctaid_x(); }
DEVICE int blocks() { return __nvvm_read_ptx_sreg_nctaid_x(); }
DEVICE void barrier() { __syncthreads(); }
#endif

// EACH shares the numbers below n among all threads, and OWN among those of one block. Under OWN a
// thread always gets the same numbers, so it needs no barrier to read what it wrote.
#define EACH(i, n) for (int i = block() * threads() + thread(); i < (n); i += blocks() * threads())
#define OWN(i, n) for (int i = thread(); i < (n); i += team)

// The size of a block whose threads work together.
constexpr int team = 32;

static SHARED double board[team];

// gathered returns the x of every thread of the team. They hold until the next barrier.
DEVICE const double *gathered(double x) {
  barrier();
  board[thread()] = x;
  barrier();
  return board;
}

// total adds in a fixed order, so that training repeats exactly. Unrolled, its loop would hold 64
// registers, and a kernel with many sums would spill.
DEVICE double total(double x) {
  const double *all = gathered(x);
  double sum = 0;
#pragma GCC unroll 1
  for (int t = 0; t < team; t++) sum += all[t];
  return sum;
}

DEVICE double least(double x) {
  const double *all = gathered(x);
  double low = all[0];
#pragma GCC unroll 1
  for (int t = 1; t < team; t++) low = all[t] < low ? all[t] : low;
  return low;
}

// These let a NaN in x through, as Go's min and max do, so that divergence is noticed.
template <class T> DEVICE T at_least(T x, T floor) { return x < floor ? floor : x; }
template <class T> DEVICE T at_most(T x, T ceiling) { return x > ceiling ? ceiling : x; }
template <class T> DEVICE T within(T x, T limit) { return at_most(at_least(x, -limit), limit); }

DEVICE float root(float x) { return __builtin_sqrtf(x); }
DEVICE double root(double x) { return __builtin_sqrt(x); }

constexpr double ln2 = 0.6931471805599453;

// exponential takes |x| < 80, and sums so many terms of the series for what is left of x beyond a
// multiple of ln 2.
template <int terms, class T> DEVICE T exponential(T x) {
  if (x != x) return x;
  int twos = int(x * T(1 / ln2) + (x < 0 ? T(-0.5) : T(0.5)));
  T rest = x - T(twos) * T(ln2), sum = 1;
  for (int i = terms; i > 0; i--) sum = 1 + sum * rest * (T(1) / T(i));
  return sum * T(__builtin_bit_cast(float, (twos + 127) << 23));
}

// logarithm takes a positive x, as a power of two times (1 + s)/(1 − s) with |s| < 0.18.
DEVICE double logarithm(double x) {
  if (x - x != 0) return x;
  long long twos = (__builtin_bit_cast(long long, x * 1.4142135623730951) >> 52) - 1023;
  double m = __builtin_bit_cast(double, __builtin_bit_cast(long long, x) - twos * (1LL << 52));
  double s = (m - 1) / (m + 1), sum = 0;
  for (int i = 19; i > 0; i -= 2) sum = 1.0 / i + sum * s * s;
  return 2 * s * sum + double(twos) * ln2;
}

// arctangent turns its angle back by π/2 or π/4, to where the series is quick.
DEVICE float arctangent(float x) {
  float t = x < 0 ? -x : x, turned = 0, sum = 0;
  if (t > 2.4142135f) {
    turned = 1.5707964f, t = -1 / t;
  } else if (t > 0.41421357f) {
    turned = 0.7853982f, t = (t - 1) / (t + 1);
  }
  for (int i = 17; i > 0; i -= 2) sum = 1.0f / float(i) - sum * t * t;
  return x < 0 ? -(turned + t * sum) : turned + t * sum;
}
