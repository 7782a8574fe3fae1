#include "support/memory.hpp"

#include <cstdint>
#include <fstream>
#include <string>

#include "support/parts.hpp"

#ifdef __linux__
#include <sys/mman.h>
#include <sys/resource.h>
#endif

namespace monolcp {
namespace {

constexpr std::size_t large_page = std::size_t{1} << 21U;
/// Less than this is not worth reading the system's files for.
constexpr double always_free = 32e6;
constexpr double spare = 160e6;

/// The number after the word `key`, or the file's first if that is empty; `otherwise` if none.
double number_in(const std::string& path, std::string_view key, double otherwise) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  double number = 0;
  return file >> number ? number : otherwise;
}

/// The least room in this process's control group and those above it. Cached files can be dropped.
double free_in_control_groups() {
  std::string line, group;
  for (std::ifstream groups("/proc/self/cgroup"); std::getline(groups, line);) {
    if (line.starts_with("0::")) group = line.substr(3) + "/";
  }
  double room = number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", infinity) -
                number_in("/sys/fs/cgroup/memory/memory.stat", "total_rss", 0);
  for (std::size_t end = group.find('/'); end != std::string::npos;
       end = group.find('/', end + 1)) {
    const std::string folder = "/sys/fs/cgroup" + group.substr(0, end + 1);
    room = smaller(room, number_in(folder + "memory.max", "", infinity) -
                             number_in(folder + "memory.stat", "anon", 0));
  }
  return room;
}

/// Gives the advice for the large pages that lie wholly within the array.
[[maybe_unused]] void advise(void* first, std::size_t bytes, int advice, bool in_tasks) {
#ifdef __linux__
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(first) % large_page;
  if (bytes < skipped + 2 * large_page) return;
  char* begin = static_cast<char*>(first) + skipped;
  const std::size_t pages = (bytes - skipped) / large_page, tasks = in_tasks ? pages : 1;
  const std::size_t length = pages / tasks * large_page;
  in_parallel(tasks, [&](std::size_t k) { madvise(begin + k * length, length, advice); });
#endif
}

}  // namespace

double free_memory() {
  double room = smaller(1024 * number_in("/proc/meminfo", "MemAvailable:", infinity),
                        free_in_control_groups());
#ifdef __linux__
  for (const auto& [resource, used] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      room = smaller(room, static_cast<double>(limit.rlim_cur) -
                               1024 * number_in("/proc/self/status", used, 0));
    }
  }
#endif
  return larger(room, 0);
}

bool has_room_for(double bytes) { return bytes <= always_free || bytes + spare <= free_memory(); }

void require_room_for_factors(double bytes) {
  if (!has_room_for(bytes)) throw TooLargeToFactor(bytes + spare, free_memory());
}

void prefer_large_pages([[maybe_unused]] void* first, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  advise(first, bytes, MADV_HUGEPAGE, false);
#endif
}

void fetch_pages(void* first, std::size_t bytes) {
  prefer_large_pages(first, bytes);
#ifdef MADV_POPULATE_WRITE
  advise(first, bytes, MADV_POPULATE_WRITE, true);
#endif
}

}  // namespace monolcp
