#include "files.hpp"
#include "fuzz/targets.hpp"

namespace monolcp::io {
namespace {

/// Under the sanitizers, the cut files show that no parser reads past the end.
TEST(FuzzCorpus, OnlyTheBadFilesAreRefusedAndNoCutCrashes) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(MONOLCP_FUZZ_CORPUS)) {
    if (entry.is_directory()) continue;
    SCOPED_TRACE(entry.path().string());
    const std::string target = entry.path().parent_path().filename().string();
    const std::string bytes = content_of(entry.path());
    EXPECT_EQ(parses(target, bytes), !entry.path().filename().string().starts_with("bad"));
    for (std::size_t size = 1; size < bytes.size(); size += 5) {
      EXPECT_NO_THROW(parses(target, bytes.substr(0, size)));
    }
    ++count;
  }
  EXPECT_GE(count, 25);
}

}  // namespace
}  // namespace monolcp::io
