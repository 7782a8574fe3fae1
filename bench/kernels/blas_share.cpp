// blas_share FAMILY SIZE prints the seconds of a solve on one thread, the seconds and flops of its
// BLAS calls, and the flops per second of a large dgemm. The linker sends the calls through here.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <string>

#include "families/families.hpp"
#include "monolcp/solve.hpp"
#include "support/blas.hpp"

namespace {

struct Tally {
  double seconds = 0;
  double flops = 0;
} tally;

template <class Call>
void count(double flops, const Call& call) {
  const auto began = std::chrono::steady_clock::now();
  call();
  tally.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  tally.flops += flops;
}

double dgemm_rate() {
  const int n = 2000;
  const double one = 1;
  std::vector<double> A(std::size_t{n} * n, 1.0), C(A);
  double rate = 0;
  for (int repeat = 0; repeat < 3; ++repeat) {
    tally = {};
    dgemm_("N", "T", &n, &n, &n, &one, A.data(), &n, A.data(), &n, &one, C.data(), &n);
    rate = std::max(rate, tally.flops / tally.seconds);
  }
  return rate;
}

}  // namespace

extern "C" {
decltype(dgemm_) __real_dgemm_;
decltype(dgemv_) __real_dgemv_;

void __wrap_dgemm_(const char* ta, const char* tb, const int* m, const int* n, const int* k,
                   const double* alpha, const double* a, const int* lda, const double* b,
                   const int* ldb, const double* beta, double* c, const int* ldc) {
  count(2.0 * *m * *n * *k,
        [&] { __real_dgemm_(ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc); });
}

void __wrap_dgemv_(const char* trans, const int* m, const int* n, const double* alpha,
                   const double* a, const int* lda, const double* x, const int* incx,
                   const double* beta, double* y, const int* incy) {
  count(2.0 * *m * *n, [&] { __real_dgemv_(trans, m, n, alpha, a, lda, x, incx, beta, y, incy); });
}
}

int main(int argc, char** argv) {
  using namespace monolcp;
  if (argc != 3) return 2;
  const std::string family = argv[1];
  const auto make = family == "dense-definite"      ? families::dense_definite
                    : family == "dense-unsymmetric" ? families::dense_unsymmetric
                                                    : families::redundant_contact;
  const Problem problem = make(std::stoi(argv[2]), 0);
  double seconds = 1e300;
  Tally best;
  for (int repeat = 0; repeat < 3; ++repeat) {
    tally = {};
    const Result result = solve(problem, {.threads = 1});
    if (result.status != Status::solved) return 1;
    if (result.seconds < seconds) best = tally;
    seconds = std::min(seconds, result.seconds);
  }
  std::printf("%g %g %g %g\n", seconds, best.seconds, best.flops, dgemm_rate());
}
