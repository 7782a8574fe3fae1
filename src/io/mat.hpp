#pragma once

#include <matio.h>

#include <bit>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "io/binary.hpp"
#include "io/format.hpp"

/// MATLAB's three unrelated containers. matio reads only the one based on HDF5: in the other two
/// it does not notice missing data, and checking for that is as much work as reading them.
namespace monolcp::io::mat {

inline constexpr std::size_t header_size = 128;

std::vector<Variable> read_v4(std::string_view bytes);
/// Versions 5 to 7.2, which share one layout.
std::vector<Variable> read_v5(std::string_view bytes, std::endian order);
std::vector<Variable> read_v73(const Source& source);
void write_v5(Output& output, std::span<const Field> fields);

/// One of the types in which MATLAB stores numbers.
struct NumberType {
  std::uint32_t code;  ///< A matio_types value, which is also the code in a v5 file.
  std::size_t size;
  std::vector<double> (BinaryReader::*read)(std::size_t count);
};
const NumberType& number_type(std::uint32_t code);

/// Throws unless a variable of this matio_classes value is a real matrix.
void require_real_matrix(std::uint32_t array_class, bool is_complex, std::size_t rank);

/// Makes a matrix from compressed columns, in which `indices` and `values` may have spare room.
Matrix sparse_matrix(Index rows, Index cols, std::span<const double> starts,
                     std::span<const double> indices, std::vector<double> values);

}  // namespace monolcp::io::mat
