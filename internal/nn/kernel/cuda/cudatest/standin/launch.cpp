// The stand-in's module: it runs the kernels' own source, compiled for the host.
#include "standin.h"

#include <functional>
#include <map>
#include <tuple>
#include <ucontext.h>
#include <vector>

namespace {
int this_thread, this_block, thread_count, block_count;
void barrier();
int thread() { return this_thread; }
int threads() { return thread_count; }
int block() { return this_block; }
int blocks() { return block_count; }
} // namespace

#define KERNEL static void
#define DEVICE inline
#define SHARED
#include "../../kernels/common.cuh"
// Build writes this file. It includes every module, and defines ENTRIES.
#include "modules.h"

namespace {
// The threads of a team are coroutines, each of which runs until its next barrier. They take turns
// upwards in one block and downwards in the next, so that a missing barrier changes the result.
struct Member {
  ucontext_t context;
  bool done;
  char stack[1 << 16];
} members[team];
ucontext_t scheduler;
std::function<void()> body;

void barrier() {
  if (thread_count != team) return void(complain("a barrier outside a team"));
  swapcontext(&members[this_thread].context, &scheduler);
}

void run_member() { body(), members[this_thread].done = true; }

void prepare(Member &m) {
  getcontext(&m.context);
  m.context.uc_stack = {m.stack, 0, sizeof m.stack}, m.context.uc_link = &scheduler, m.done = false;
  makecontext(&m.context, run_member, 0);
}

void resume(int t) { this_thread = t, swapcontext(&scheduler, &members[t].context); }

void run_team() {
  for (Member &m : members) prepare(m);
  for (int done = 0; done < team;) {
    for (int t = 0; t < team; t++) resume(this_block % 2 ? team - 1 - t : t);
    for (Member &m : members) done += m.done;
    if (done % team != 0) return void(complain("a barrier that only some threads reach"));
  }
}

std::vector<Address> touched;
bool refused;

template <class T> struct Argument {
  static T from(void *value) { return *static_cast<T *>(value); }
};

template <class T> struct Argument<T *> {
  static T *from(void *value) {
    Address address = *static_cast<Address *>(value);
    if (address == 0) return nullptr;
    char *memory = host(address, 0, "a kernel's argument");
    if (address % sizeof(T) != 0) complain("a misaligned argument"), memory = nullptr;
    if (memory) touched.push_back(address);
    refused |= !memory;
    return reinterpret_cast<T *>(memory);
  }
};

using Function = std::function<void(void **)>;

template <class... T, size_t... I> void set_body(void (*kernel)(T...), void **params, std::index_sequence<I...>) {
  body = [kernel, arguments = std::make_tuple(Argument<T>::from(params[I])...)] { std::apply(kernel, arguments); };
}

template <class... T> Function function(void (*kernel)(T...)) {
  return [kernel](void **params) { set_body(kernel, params, std::index_sequence_for<T...>()); };
}

#define ENTRY(module, name) {#name, function(module::name)},
std::map<std::string, Function> functions = {ENTRIES};
} // namespace

LINKAGE {
int cuModuleLoadData(std::string **module, const char *image) {
  if (int result = enter_context("cuModuleLoadData")) return result;
  if (std::string(image).find(".address_size 64") == std::string::npos) return complain("not 64-bit PTX", invalid_ptx);
  *module = new std::string(image), hold("modules", 1);
  return success;
}

int cuModuleUnload(std::string *module) {
  if (int result = enter_context("cuModuleUnload")) return result;
  delete module, hold("modules", -1);
  return success;
}

int cuModuleGetFunction(decltype(functions)::value_type **found, std::string *module, const char *name) {
  if (int result = enter_context("cuModuleGetFunction")) return result;
  if (!functions.count(name) || module->find(".entry " + std::string(name) + "(") == std::string::npos) return not_found;
  return *found = &*functions.find(name), success;
}

int cuLaunchKernel(decltype(functions)::value_type *f, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x,
                   unsigned block_y, unsigned block_z, unsigned shared, void *stream, void **params, void **extra) {
  if (int result = enter_context("cuLaunchKernel")) return result;
  if (grid_x < 1 || grid_x > 0x7fffffff || block_x < 1 || block_x > 1024) return complain("a launch beyond the limits");
  if (grid_y != 1 || grid_z != 1 || block_y != 1 || block_z != 1 || shared || stream || !params || extra) return complain("a launch of another kind than ours");
  // A fault injected under a kernel's name makes it do nothing, silently.
  if (enter(f->first.c_str())) return success;
  touched.clear(), refused = false;
  f->second(params);
  if (refused) return invalid_value;
  block_count = int(grid_x), thread_count = int(block_x);
  for (this_block = block_count - 1; this_block >= 0; this_block--) {
    if (thread_count == team) run_team();
    else for (this_thread = 0; this_thread < thread_count; this_thread++) body();
  }
  for (Address address : touched)
    if (!fences_stand(address)) return complain(f->first + " wrote out of bounds");
  return success;
}
}
