// stress [COUNT [FIRST_SEED [FILE]]] solves planted problems, lists those that were not answered
// rightly, and fails on any wrong answer or if 0.01% were given up. FILE receives the first
// problem.

#include <iostream>
#include <string>

#include "core/planted.hpp"
#include "monolcp/io.hpp"

int main(int argc, char** argv) {
  using namespace monolcp;
  const unsigned count = argc > 1 ? std::stoul(argv[1]) : 100'000;
  const unsigned first = argc > 2 ? std::stoul(argv[2]) : 0;
  if (argc > 3) io::write_problem(argv[3], testing::plant(first).problem);
  unsigned infeasible = 0, gave_up = 0, wrong = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const testing::Planted planted = testing::plant(seed);
    const Result result = solve(planted.problem);
    const testing::Outcome outcome = judge(planted, result);
    infeasible += planted.is_feasible ? 0 : 1;
    if (outcome == testing::Outcome::right) continue;
    ++(outcome == testing::Outcome::wrong ? wrong : gave_up);
    std::cout << (outcome == testing::Outcome::wrong ? "WRONG" : "gave up") << ": seed " << seed
              << ", n = " << result.x.size()
              << (planted.is_feasible ? ", feasible" : ", infeasible") << ", "
              << to_string(result.status) << ", residual " << result.residual << '\n';
  }
  std::cout << count << " problems (" << infeasible << " infeasible): " << wrong << " wrong, "
            << gave_up << " given up\n";
  return wrong == 0 && gave_up * 1e4 < count ? 0 : 1;
}
