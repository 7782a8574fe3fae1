#include "support/blas.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <mutex>
#include <new>
#include <thread>

extern "C" {
int openblas_get_num_threads();
void openblas_set_num_threads(int threads);
}

namespace monolcp {
namespace {

constexpr std::size_t buffer_size = std::size_t{136} << 20U;

std::mutex setting_mutex;
int holders = 0;
int host_threads = 1;
std::size_t calls_under_way = 0;

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

bool is_memory_limited() {
  static const bool has_limit = is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
  return has_limit;
}

bool can_map(std::size_t size) {
  void* room = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return room != MAP_FAILED && munmap(room, size) == 0;
}

// A forked child has none of the other threads, so none of them may hold the mutex at that moment.
[[maybe_unused]] const int fork_handlers =
    pthread_atfork([] { setting_mutex.lock(); }, [] { setting_mutex.unlock(); },
                   [] {
                     calls_under_way = 0;
                     setting_mutex.unlock();
                   });

}  // namespace

BlasRoom::BlasRoom() {
  if (!is_memory_limited()) return;
  for (;; std::this_thread::yield()) {
    const std::lock_guard lock(setting_mutex);
    if (can_map((calls_under_way + 1) * buffer_size)) {
      ++calls_under_way;
      return;
    }
    if (calls_under_way == 0) throw std::bad_alloc();
  }
}

BlasRoom::~BlasRoom() {
  if (!is_memory_limited()) return;
  const std::lock_guard lock(setting_mutex);
  --calls_under_way;
}

SerialBlas::SerialBlas() {
  const std::lock_guard lock(setting_mutex);
  if (holders++ > 0) return;
  host_threads = openblas_get_num_threads();
  if (host_threads > 1) openblas_set_num_threads(1);
}

SerialBlas::~SerialBlas() {
  const std::lock_guard lock(setting_mutex);
  if (--holders == 0 && host_threads > 1) openblas_set_num_threads(host_threads);
}

}  // namespace monolcp
