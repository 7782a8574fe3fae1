// replay cold|warm FILE… solves factored problems in turn as a simulator would, through views on
// storage that it writes anew for each. Prints the mean time in seconds, from the best of three
// passes.

#include <chrono>
#include <iostream>

#include "monolcp/io.hpp"
#include "monolcp/monolcp.hpp"
#include "support/sparse_rows.hpp"

namespace {

using namespace monolcp;

/// Making a view checks the pattern, so that is part of the time.
Matrix view_of(const Matrix& A) {
  return Matrix::compressed_view(A.rows(), A.cols(), A.starts(), A.indices(), A.values(),
                                 A.order());
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<Problem> steps;
  for (int k = 2; k < argc; ++k) steps.push_back(io::read_problem(argv[k]));
  Solver solver({}, {.threads = 1});
  SparseRows J, H;
  Factored factors;
  Problem problem;
  double best = 1e9;
  for (int pass = 0; pass < 3; ++pass) {
    std::chrono::duration<double> total{};
    for (const Problem& step : steps) {
      problem = step;
      factors = *step.M.as_factored();
      J.assign(factors.J);
      H.assign(factors.H);
      if (argv[1] == std::string_view("cold")) solver.set_start({});
      const auto began = std::chrono::steady_clock::now();
      factors.J = view_of(J.view());
      factors.H = view_of(H.view());
      problem.M = Matrix::factored_view(factors);
      solver.set_problem(problem);
      if (solver.solve().status != Status::solved) return 1;
      total += std::chrono::steady_clock::now() - began;
    }
    best = std::min(best, total.count() / static_cast<double>(steps.size()));
  }
  std::cout << best << '\n';
}
