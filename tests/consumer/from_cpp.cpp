// Passes one problem, whose answer is (0, 4, 3), in each of Eigen's forms.

#include <iostream>
#include <monolcp/eigen.hpp>

int main() {
  Eigen::Matrix3d fixed;
  fixed << 3, -2, -1, -2, 2, 1, -1, 1, 1;
  fixed(0, 1) += 1;  // Unsymmetric, so that a transposed matrix would show.
  fixed(1, 0) -= 1;
  const Eigen::Vector3d q(10, -11, -7), known(0, 4, 3);
  const Eigen::Matrix<double, -1, -1, Eigen::RowMajor> by_rows = fixed;
  Eigen::MatrixXd larger = Eigen::MatrixXd::Ones(5, 5);
  larger.topLeftCorner(3, 3) = fixed;
  Eigen::SparseMatrix<double> sparse = fixed.sparseView(), uncompressed = sparse;
  sparse.makeCompressed();
  uncompressed.reserve(Eigen::VectorXi::Constant(3, 2));
  const Eigen::SparseMatrix<float, Eigen::RowMajor, long> other = sparse.cast<float>();

  int failures = 0;
  const auto expect = [&](const char* form, const monolcp::Result& result) {
    if (result.status == monolcp::Status::solved && monolcp::to_eigen(result.x).isApprox(known))
      return;
    std::cerr << form << ": " << result.message << '\n';
    ++failures;
  };
  expect("fixed size", monolcp::solve(fixed, q));
  expect("by rows", monolcp::solve(by_rows, q, {.tol = 1e-10}));
  expect("block", monolcp::solve(larger.topLeftCorner(3, 3), q));
  expect("expression", monolcp::solve(2 * fixed, 2 * q));
  expect("sparse", monolcp::solve(sparse, q));
  expect("uncompressed", monolcp::solve(uncompressed, q));
  expect("float, by rows", monolcp::solve(other, q));
  expect("bounds", monolcp::solve(sparse, q - known, Eigen::Vector3d::Zero(), known));
  monolcp::Solver solver({monolcp::to_matrix(sparse + sparse), monolcp::to_vector(2 * q)});
  expect("solver", solver.solve());
  const auto factors =
      monolcp::to_factored(2 * Eigen::Matrix3d::Identity(), Eigen::Vector3d::Constant(4));
  expect("factored", monolcp::solve({factors, monolcp::to_vector(-known)}));
  return failures;
}
