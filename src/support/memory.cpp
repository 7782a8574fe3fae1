#include "support/memory.hpp"

#include <cstdint>

#include "support/parts.hpp"
#include "support/system/system.hpp"

namespace monolcp {
namespace {

using system::large_page;

/// Less than this is not worth reading the system's files for.
constexpr double always_free = 32e6;
constexpr double spare = 160e6;

/// Gives the advice for the large pages that lie wholly within the array.
void advise(void* first, std::size_t bytes, void (*advice)(void*, std::size_t), bool in_tasks) {
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(first) % large_page;
  if (bytes < skipped + 2 * large_page) return;
  char* begin = static_cast<char*>(first) + skipped;
  const std::size_t pages = (bytes - skipped) / large_page;
  if (!in_tasks) return advice(begin, pages * large_page);
  in_parallel(pages, [&](std::size_t k) { advice(begin + k * large_page, large_page); });
}

}  // namespace

bool has_room_for(double bytes) {
  return bytes <= always_free || bytes + spare <= system::free_memory();
}

void require_room_for_factors(double bytes) {
  if (!has_room_for(bytes)) throw TooLargeToFactor(bytes + spare, system::free_memory());
}

void prefer_large_pages(void* first, std::size_t bytes) {
  advise(first, bytes, system::use_large_pages, false);
}

void fetch_pages(void* first, std::size_t bytes) {
  prefer_large_pages(first, bytes);
  advise(first, bytes, system::populate, true);
}

}  // namespace monolcp
