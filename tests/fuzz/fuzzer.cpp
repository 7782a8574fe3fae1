// The libFuzzer entry point, which scripts/fuzz builds. MONOLCP_FUZZ_TARGET names the parser.
#include <cstdint>
#include <cstdlib>

#include "targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const target = std::getenv("MONOLCP_FUZZ_TARGET");
  monolcp::io::parses(target != nullptr ? target : "bytes", std::string(data, data + size));
  return 0;
}
