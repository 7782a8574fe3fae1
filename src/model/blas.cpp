#include "model/blas.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include <mutex>
#include <new>

extern "C" {
int openblas_get_num_threads();
void openblas_set_num_threads(int threads);
}

namespace monolcp {
namespace {

std::mutex setting_mutex;
int holders = 0;
int host_threads = 1;

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

}  // namespace

void require_room_for_blas() {
  static const bool has_limit = is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
  if (!has_limit) return;
  constexpr std::size_t size = std::size_t{136} << 20U;
  void* room = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  munmap(room, size);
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
