// Compiles the stand-ins beside NVIDIA's headers, so that a test can compare their signatures.
#include <cublas_v2.h>
#include <cuda.h>

// What the stand-ins include must lie outside their namespace.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <functional>
#include <map>
#include <string>
#include <tuple>
#include <type_traits>
#include <ucontext.h>
#include <vector>

#define LINKAGE extern "C++"
namespace standin {
#include "cublas.cpp"
#include "driver.cpp"
#include "launch.cpp"
#include "memory.cpp"
} // namespace standin

// passes_as says that our parameter travels as theirs does, and points to as many bytes if both point to a scalar.
template <class Ours, class Theirs> constexpr bool passes_as() {
  using A = std::remove_pointer_t<Ours>;
  using B = std::remove_pointer_t<Theirs>;
  if constexpr (std::is_pointer_v<Ours> && std::is_pointer_v<Theirs> && std::is_scalar_v<A> && std::is_scalar_v<B>) {
    return passes_as<A, B>();
  }
  return sizeof(Ours) == sizeof(Theirs) && std::is_floating_point_v<Ours> == std::is_floating_point_v<Theirs>;
}

template <class R, class... A, class S, class... B> constexpr bool calls_as(R (*)(A...), S (*)(B...)) {
  return passes_as<R, S>() && (passes_as<A, B>() && ...);
}
