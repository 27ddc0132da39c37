// Objects of which each thread has its own.
#pragma once

#include <cxxabi.h>

// NOLINTNEXTLINE(bugprone-reserved-identifier): the ABI's name for this library, which must outlive the
// object.
extern "C" void* __dso_handle;

namespace kvoronoi {

/// A new object that is destroyed when this thread ends. Keep it in a thread_local reference. A thread_local
/// object will not do, because MinGW frees its memory before it calls the destructor.
template <class T>
T& make_for_this_thread() {
  T* object = new T;
  abi::__cxa_thread_atexit([](void* each) { delete static_cast<T*>(each); }, object, &__dso_handle);
  return *object;
}

}  // namespace kvoronoi
