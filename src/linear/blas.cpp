#include "linear/blas.hpp"

#include <mutex>

extern "C" {
int openblas_get_num_threads();
void openblas_set_num_threads(int threads);
}

namespace monolcp {
namespace {

std::mutex setting_mutex;
int holders = 0;
int host_threads = 1;

}  // namespace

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
