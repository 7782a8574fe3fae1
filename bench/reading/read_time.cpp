// read_time FILE prints the seconds that reading its matrix takes, and the number of entries.
#include <chrono>
#include <cstdio>

#include "monolcp/io.hpp"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const auto start = std::chrono::steady_clock::now();
  const monolcp::Matrix matrix = monolcp::io::read_matrix(argv[1]);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::printf("%g %zu\n", elapsed.count(), matrix.values().size());
}
