#include "io/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <random>
#include <system_error>

#include "io/text.hpp"

namespace monolcp::io {

bool has_gzip_extension(const std::filesystem::path& file) {
  return lower_case(file.extension().string()) == ".gz";
}

PendingFile::PendingFile(std::filesystem::path name) : name_(std::move(name)) {
  struct stat earlier {};
  const bool exists = ::stat(name_.c_str(), &earlier) == 0;
  if (exists) {
    errno = EISDIR;
    check(!S_ISDIR(earlier.st_mode) && ::access(name_.c_str(), W_OK) == 0);
    if (!S_ISREG(earlier.st_mode)) return;
  }
  target_ = exists ? std::filesystem::canonical(name_) : name_;
  temporary_ = target_.parent_path() / fmt::format(".monolcp-{:08x}.tmp", std::random_device()());
  descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  check(descriptor_ >= 0);
  // A private file stays private. Some file systems have no modes, so this may fail.
  if (exists) ::fchmod(descriptor_, earlier.st_mode & 0777);
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void PendingFile::fill(const std::function<void(Output&)>& write) {
  // Opening a pipe waits for its reader, so it is left until there is something to write.
  if (temporary_.empty()) descriptor_ = ::open(name_.c_str(), O_WRONLY | O_CLOEXEC);
  check(descriptor_ >= 0);
  // In mode T, zlib passes the bytes through as they are.
  std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(
      gzdopen(descriptor_, has_gzip_extension(name_) ? "wb" : "wbT"), gzclose);
  check(stream != nullptr);
  descriptor_ = -1;  // The stream closes it.
  Output output([&](std::string_view bytes) {
    check(gzfwrite(bytes.data(), 1, bytes.size(), stream.get()) == bytes.size());
  });
  write(output);
  output.flush();
  check(gzclose(stream.release()) == Z_OK);
}

void PendingFile::commit() {
  if (!temporary_.empty()) check(std::rename(temporary_.c_str(), target_.c_str()) == 0);
  temporary_.clear();
}

void PendingFile::check(bool succeeded) const {
  if (succeeded) return;
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), name_.string() + ": cannot write it");
}

}  // namespace monolcp::io
