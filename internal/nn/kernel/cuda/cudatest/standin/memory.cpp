// The stand-in's device memory. The host cannot read its addresses, which are never reused. New
// memory holds NaNs, as do the fences on both sides of it.
#include "standin.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <vector>

namespace {
constexpr size_t fence = 1024;
constexpr char poison = char(0xff);
std::map<Address, std::vector<char>> allocations;
Address next = 0x4d00000000000000;

auto owner(Address address) {
  auto after = allocations.upper_bound(address);
  return after == allocations.begin() ? allocations.end() : std::prev(after);
}
} // namespace

char *host(Address address, size_t bytes, const char *user) {
  auto a = owner(address);
  if (a != allocations.end() && address - a->first + bytes <= a->second.size() - 2 * fence) return &a->second[fence + address - a->first];
  complain(std::string(user) + " is out of bounds");
  return nullptr;
}

bool fences_stand(Address address) {
  auto &bytes = owner(address)->second;
  return std::count(bytes.begin(), bytes.begin() + fence, poison) + std::count(bytes.end() - fence, bytes.end(), poison) == 2 * fence;
}

LINKAGE {
int cuMemAlloc_v2(Address *address, size_t bytes) {
  if (int result = enter_context("cuMemAlloc")) return result;
  if (bytes == 0) return complain("an allocation of nothing");
  *address = next;
  allocations[next].assign(bytes + 2 * fence, poison);
  next += (bytes / 256 + 16) * 256;
  hold("allocations", 1);
  return success;
}

int cuMemFree_v2(Address address) {
  if (int result = enter_context("cuMemFree")) return result;
  if (!allocations.erase(address)) return complain("freeing what was not allocated");
  hold("allocations", -1);
  return success;
}

int cuMemsetD32_v2(Address address, unsigned value, size_t count) {
  if (int result = enter_context("cuMemsetD32")) return result;
  auto *to = reinterpret_cast<unsigned *>(host(address, 4 * count, "cuMemsetD32"));
  return to ? (std::fill_n(to, count, value), success) : invalid_value;
}

int cuMemcpyHtoD_v2(Address address, const void *from, size_t bytes) {
  if (int result = enter_context("cuMemcpyHtoD")) return result;
  tally("bytes up", bytes);
  char *to = host(address, bytes, "cuMemcpyHtoD");
  return to ? (memcpy(to, from, bytes), success) : invalid_value;
}

int cuMemcpyDtoH_v2(void *to, Address address, size_t bytes) {
  if (int result = enter_context("cuMemcpyDtoH")) return result;
  tally("bytes down", bytes);
  char *from = host(address, bytes, "cuMemcpyDtoH");
  return from ? (memcpy(to, from, bytes), success) : invalid_value;
}
}
