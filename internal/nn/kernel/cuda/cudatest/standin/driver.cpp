// A stand-in for NVIDIA's driver: two cards, with the controls that tests use.
#include "standin.h"

#include <cstdio>
#include <cstring>
#include <map>

namespace {
struct Fault {
  int result, after;
};
std::map<std::string, Fault> faults;
std::map<std::string, long long> calls, held;
std::string complaints;
bool started;
// A handle differs from the card's number, so that mixing them up shows.
constexpr int cards = 2, first_handle = 40;
int contexts[cards]; // how often each is retained
thread_local int *current;

bool is_card(int device) { return device >= first_handle && device < first_handle + cards; }

int enter_card(const char *call, int device) {
  if (!started) return complain(std::string(call) + " before cuInit", not_initialised);
  return is_card(device) ? enter(call) : complain(std::string(call) + " on no card", invalid_device);
}
} // namespace

int complain(const std::string &what, int result) {
  if (complaints.size() < 2000) complaints += what + "\n";
  return result;
}

int enter(const char *call) {
  tally(call, 1);
  auto fault = faults.find(call);
  return fault != faults.end() && fault->second.after-- <= 0 ? fault->second.result : success;
}

int enter_context(const char *call) {
  if (!current || *current == 0) return complain(std::string(call) + " with no context on its thread", invalid_context);
  return enter(call);
}

void tally(const char *what, long long amount) { calls[what] += amount; }

void hold(const char *what, int change) { held[what] += change; }

LINKAGE {
void standin_fail(const char *call, int result, int after) { faults[call] = {result, after}; }

long long standin_calls(const char *call) { return calls[call]; }

// standin_report returns the misuses and the leaks since the last report, and lifts the faults.
const char *standin_report() {
  static std::string report;
  for (auto &[what, count] : held)
    if (count != 0) complain("leaked: " + std::to_string(count) + " " + what);
  report = complaints;
  complaints.clear(), faults.clear(), held.clear();
  return report.c_str();
}

int cuGetErrorName(int result, const char **name) {
  static const std::map<int, const char *> names = {
      {2, "CUDA_ERROR_OUT_OF_MEMORY"}, {100, "CUDA_ERROR_NO_DEVICE"}, {700, "CUDA_ERROR_ILLEGAL_ADDRESS"}};
  *name = names.count(result) ? names.at(result) : nullptr;
  return *name ? success : invalid_value;
}

int cuInit(unsigned flags) {
  if (flags != 0) return complain("cuInit with flags");
  int result = enter("cuInit");
  started = result == success;
  return result;
}

int cuDriverGetVersion(int *version) { return *version = 12040, success; }

int cuDeviceGetCount(int *count) { return *count = cards, enter_card("cuDeviceGetCount", first_handle); }

int cuDeviceGet(int *device, int ordinal) { return *device = first_handle + ordinal, enter_card("cuDeviceGet", *device); }

int cuDeviceGetName(char *name, int size, int device) {
  snprintf(name, size, "Stand-in %d", device - first_handle);
  return enter_card("cuDeviceGetName", device);
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
  if (attribute != 75 && attribute != 76) return complain("an unknown attribute");
  return *value = attribute == 75 ? 8 : 6, enter_card("cuDeviceGetAttribute", device);
}

int cuDeviceTotalMem_v2(size_t *bytes, int device) { return *bytes = size_t(6) << 30, enter_card("cuDeviceTotalMem", device); }

int cuDevicePrimaryCtxRetain(int **context, int device) {
  if (int result = enter_card("cuDevicePrimaryCtxRetain", device)) return result;
  *context = &contexts[device - first_handle];
  ++**context, hold("contexts", 1);
  return success;
}

int cuDevicePrimaryCtxRelease_v2(int device) {
  if (int result = enter_card("cuDevicePrimaryCtxRelease", device)) return result;
  if (contexts[device - first_handle] == 0) return complain("a context released twice", invalid_context);
  contexts[device - first_handle]--, hold("contexts", -1);
  return success;
}

int cuCtxSetCurrent(int *context) {
  if (context && (context < contexts || context >= contexts + cards || *context == 0)) return complain("a dead context", invalid_context);
  current = context;
  return enter("cuCtxSetCurrent");
}

int cuCtxSynchronize() { return enter_context("cuCtxSynchronize"); }
}
