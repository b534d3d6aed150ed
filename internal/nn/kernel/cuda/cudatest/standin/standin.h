// What the parts of the stand-in driver, and the stand-in cuBLAS, share.
#pragma once
#include <cstddef>
#include <cstdint>
#include <string>

// signatures.h gives the functions another linkage, to set them beside NVIDIA's of the same names.
#ifndef LINKAGE
#define LINKAGE extern "C"
#endif

using Address = unsigned long long;
enum Result { success = 0, invalid_value = 1, out_of_memory = 2, not_initialised = 3, invalid_device = 101,
              invalid_context = 201, invalid_ptx = 218, invalid_handle = 400, not_found = 500 };

// complain records a misuse, which fails the test even if the caller ignores the result.
int complain(const std::string &what, int result = invalid_value);
// enter counts a call, and returns the failure that the test has injected for it, if any.
int enter(const char *call);
// enter_context is enter for a call that needs a context current on its thread.
int enter_context(const char *call);
// tally adds to a counter that tests can read.
void tally(const char *what, long long amount);
// hold counts a resource that must be given back.
void hold(const char *what, int change);
// host returns the memory behind so many bytes of the device's, or complains and returns null.
char *host(Address address, size_t bytes, const char *user);
// fences_stand checks that nothing has written around the allocation that holds address.
bool fences_stand(Address address);
