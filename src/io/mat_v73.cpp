// A v7.3 file is an HDF5 file, which matio reads.
#include <memory>
#include <mutex>
#include <string>

#include "io/bytes.hpp"
#include "io/mat.hpp"
#include "io/output.hpp"

namespace monolcp::io::mat {
namespace {

using File = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Array = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports some failures only through its log, which would otherwise print them.
thread_local bool matio_failed = false;

void note_failure(int level, char* /*message*/) {
  if (level < (MATIO_LOG_LEVEL_WARNING)) matio_failed = true;
}

std::vector<double> to_doubles(const void* data, std::size_t count, matio_types code) {
  if (count == 0) return {};
  require(data != nullptr, "its HDF5 data is damaged");
  const NumberType& type = number_type(code);
  BinaryReader reader({static_cast<const char*>(data), count * type.size}, std::endian::native);
  return (reader.*type.read)(count);
}

Matrix read_matrix(mat_t* file, matvar_t& array) {
  require_real_matrix(array.class_type, array.isComplex != 0, array.rank);
  const Index rows = dimension(static_cast<double>(array.dims[0]));
  const Index cols = dimension(static_cast<double>(array.dims[1]));
  const bool is_sparse = array.class_type == MAT_C_SPARSE;
  const std::size_t count = static_cast<std::size_t>(rows) * cols;
  require(is_sparse || count <= max_inflated_bytes / sizeof(double),
          "it is {} by {}, which is beyond the limit of {} GiB", rows, cols,
          max_inflated_bytes >> 30);
  matio_failed = false;
  const bool was_read = Mat_VarReadDataAll(file, &array) == 0;
  require(was_read && !matio_failed, "its HDF5 data is damaged");
  if (!is_sparse) return Matrix::dense(rows, cols, to_doubles(array.data, count, array.data_type));
  require(array.data != nullptr, "its HDF5 data is damaged");
  const auto& sparse = *static_cast<const mat_sparse_t*>(array.data);
  return sparse_matrix(rows, cols, to_doubles(sparse.jc, sparse.njc, MAT_T_UINT32),
                       to_doubles(sparse.ir, sparse.nir, MAT_T_UINT32),
                       to_doubles(sparse.data, sparse.ndata, array.data_type));
}

}  // namespace

std::vector<Variable> read_v73(const Source& source) {
  require(source.file != "-" && std::filesystem::is_regular_file(source.file) &&
              !has_gzip_extension(source.file),
          "a MATLAB v7.3 file cannot be read from a pipe or through gzip");
  static std::mutex hdf5_is_not_thread_safe;
  const std::lock_guard lock(hdf5_is_not_thread_safe);
  Mat_LogInitFunc("monolcp", note_failure);
  matio_failed = false;
  const File file(Mat_Open(source.file.c_str(), MAT_ACC_RDONLY), Mat_Close);
  require(file != nullptr && !matio_failed, "its HDF5 data is truncated or damaged");
  std::vector<Variable> variables;
  while (const Array array{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) {
    variables.push_back(read_variable(array->name != nullptr ? array->name : "",
                                      [&] { return read_matrix(file.get(), *array); }));
    matio_failed = false;
  }
  require(!matio_failed, "its HDF5 data is damaged after {} variables", variables.size());
  return variables;
}

}  // namespace monolcp::io::mat
