#include "io/format.hpp"

#include <array>

#include "io/output.hpp"
#include "io/text.hpp"
#include "model/require.hpp"
#include "monolcp/io.hpp"

namespace monolcp::io {
namespace {

constexpr std::array formats{&json_format, &mat_format, &matrix_market_format};

std::string extension_of(const std::filesystem::path& file) {
  const std::filesystem::path plain = has_gzip_extension(file) ? file.stem() : file;
  return lower_case(plain.extension().string());
}

}  // namespace

bool is_program(const std::filesystem::path& file, const ReadOptions& options) {
  if (!options.format.empty()) return options.format == mps_format_name;
  const std::string extension = extension_of(file);
  return extension == ".mps" || extension == ".qps";
}

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names;
  names.reserve(formats.size() + 1);
  for (const Format* format : formats) names.push_back(format->name);
  names.push_back(mps_format_name);
  return names;
}

const Format* format_by_extension(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  for (const Format* format : formats) {
    if (format->extension == extension) return format;
  }
  return nullptr;
}

const Format& choose_format(const std::filesystem::path& file, std::string_view name) {
  const Format* by_extension = format_by_extension(file);
  std::string known;
  for (const Format* format : formats) {
    if (name.empty() ? format == by_extension : format->name == name) return *format;
    known += fmt::format("{}{} ({})", known.empty() ? "" : ", ", format->name, format->extension);
  }
  require(!is_program(file, {std::string(name)}),
          "MPS holds a linear or quadratic program, not an LCP, an array or a result; use {}",
          known);
  known += ", and for reading programs mps (.mps, .qps)";
  require(name.empty(), "there is no format '{}'; the formats are {}", name, known);
  throw std::invalid_argument("its extension names no format; the formats are " + known);
}

Index whole_number(double value, Index least, Index most, std::string_view what) {
  require(value >= least && value <= most && value == static_cast<Index>(value),
          "{} is {}; it must be a whole number from {} to {}", what, value, least, most);
  return static_cast<Index>(value);
}

}  // namespace monolcp::io
