#include "formats/trace_files/segment.h"

#include <fmt/format.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <new>
#include <utility>

#include "base/byte_hash.h"
#include "base/errors.h"
#include "base/text/printable.h"
#include "formats/trace_files/file_range.h"

namespace manyways {
namespace {

struct Signature {
  std::array<char, 8> magic = {'M', 'A', 'N', 'Y', 'W', 'A', 'Y', 'S'};
  uint32_t version = kTraceVersion;
};

struct BlockHeader {
  uint32_t stored_size;
  uint32_t size;
  uint64_t position;
  uint64_t checksum;
};

// This Zstandard level finds repeats but leaves the other bytes uncoded, since coding them would take most of the time.
constexpr int kFastCompression = -1;
// This level finds only long repeats, and runs at nearly the speed of a copy.
constexpr int kHurriedCompression = -50;

// The seed ties a block to its process, its place in the stream and its size.
uint64_t Checksum(std::string_view stored, uint64_t process, const BlockHeader& header) {
  return HashBytes(stored, process + std::rotl(header.position, 32) + header.size);
}

}  // namespace

SegmentWriter::SegmentWriter(HostFiles& files, uint64_t process, HeaderMaker make_header, uint64_t segment_bytes)
    : files_(files),
      process_(process),
      make_header_(std::move(make_header)),
      segment_bytes_(segment_bytes),
      compressor_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  if (!compressor_) throw std::bad_alloc();
  BeginSegment();
}

void SegmentWriter::WriteBlock(std::string_view contents, Pace pace) {
  if (file_->size() >= segment_bytes_ && position_ > segment_position_) {
    files_.Retire(file_->path(), file_->size(), position_);
    ++segment_;
    segment_position_ = position_;
    BeginSegment();
  }
  Compress(contents, process_, position_, pace);
  position_ += contents.size();
}

void SegmentWriter::BeginSegment() {
  file_.emplace(files_.NextSegmentPath(), files_);
  const std::string header = make_header_(segment_);
  if (header.size() > kLargestHeader) {
    throw EnvironmentError("--record: the scenario is too large for a trace's header; record one with fewer nodes");
  }
  const Signature signature;
  file_->Append({reinterpret_cast<const char*>(&signature), sizeof signature});
  Compress(header, 0, 0, Pace::kUsual);
  file_->Keep();
}

void SegmentWriter::Compress(std::string_view contents, uint64_t process, uint64_t position, Pace pace) {
  const size_t most_stored = ZSTD_compressBound(contents.size());
  buffer_.resize(std::max(buffer_.size(), sizeof(BlockHeader) + most_stored));
  char* const stored = &buffer_[sizeof(BlockHeader)];
  const size_t stored_size = ZSTD_compressCCtx(compressor_.get(), stored, most_stored, contents.data(), contents.size(),
                                               pace == Pace::kUsual ? kFastCompression : kHurriedCompression);
  // The buffer is large enough for any result, so compression can fail only for lack of memory.
  if (ZSTD_isError(stored_size) != 0) file_->Fail("compress a block", ENOMEM);
  BlockHeader header{static_cast<uint32_t>(stored_size), static_cast<uint32_t>(contents.size()), position, 0};
  header.checksum = Checksum({stored, stored_size}, process, header);
  std::memcpy(buffer_.data(), &header, sizeof header);
  file_->Append({buffer_.data(), sizeof header + stored_size});
}

SegmentReader::SegmentReader(std::filesystem::path path)
    : path_(std::move(path)), name_(Printable(path_.string())), next_block_(sizeof(Signature)) {
  std::error_code error(access(path_.c_str(), R_OK) == 0 ? 0 : errno, std::generic_category());
  const uint64_t size = error ? 0 : std::filesystem::file_size(path_, error);
  // If the file ends within its signature, the missing bytes keep their expected values.
  Signature signature;
  ReadRange(path_, 0, sizeof signature).copy(reinterpret_cast<char*>(&signature), sizeof signature);
  if (error) {
    file_problem_ = "cannot open: " + error.message();
  } else if (signature.magic != Signature().magic) {
    file_problem_ = "not a Manyways trace";
  } else if (signature.version != kTraceVersion) {
    RefuseVersion(name_, signature.version);
  } else {
    size_ = size;
  }
}

bool SegmentReader::ReadHeader(google::protobuf::MessageLite& header) {
  std::string contents;
  if (!file_problem_.empty() || !Decompress(0, kLargestHeader, contents)) return false;
  cause_ = "invalid header";
  return header.ParseFromString(contents);
}

bool SegmentReader::SkipHeader() {
  std::string contents;
  return file_problem_.empty() && Decompress(0, kLargestHeader, contents);
}

std::optional<uint64_t> SegmentReader::ReadBlock(uint64_t process, std::string& contents) {
  const std::optional<uint64_t> position = Decompress(process, kLargestBlock, contents);
  if (position) return position;
  SeekNextFrame();
  if (!at_end()) cause_ = "damaged block";
  return std::nullopt;
}

std::optional<uint64_t> SegmentReader::Decompress(uint64_t process, uint32_t largest, std::string& contents) {
  block_start_ = std::min(next_block_, size_);
  BlockHeader header{};
  const std::string front = ReadRange(path_, block_start_, sizeof header);
  if (front.copy(reinterpret_cast<char*>(&header), sizeof header) < sizeof header) return Fail("cut short");
  if (header.size > largest || header.stored_size > ZSTD_compressBound(header.size)) return Fail("damaged block");
  const uint64_t end = block_start_ + sizeof header + header.stored_size;
  if (end > size_) return Fail("cut short");
  const std::string stored = ReadRange(path_, block_start_ + sizeof header, header.stored_size);
  if (stored.size() < header.stored_size) return Fail("unreadable block");
  if (header.checksum != Checksum(stored, process, header) || header.position > INT64_MAX ||
      header.size != ZSTD_getFrameContentSize(stored.data(), stored.size())) {
    return Fail("damaged block");
  }
  contents.resize(header.size);
  if (ZSTD_decompress(contents.data(), header.size, stored.data(), stored.size()) != header.size) {
    return Fail("damaged block");
  }
  next_block_ = end;
  return header.position;
}

// A damaged block's size cannot be trusted, so this searches for the magic number of the next block's Zstandard frame.
void SegmentReader::SeekNextFrame() {
  constexpr std::string_view kMagic = "\x28\xb5\x2f\xfd";
  constexpr size_t kStride = 64 << 10;
  next_block_ = size_;
  for (uint64_t at = block_start_ + 1; at < size_ && at_end(); at += kStride) {
    const size_t found = ReadRange(path_, at + sizeof(BlockHeader), kStride + kMagic.size()).find(kMagic);
    if (found != std::string::npos) next_block_ = at + found;
  }
}

std::string SegmentReader::problem(std::string_view cause) const {
  if (!file_problem_.empty()) return fmt::format("{}: {}", name_, file_problem_);
  return fmt::format("{}: {} at byte {}", name_, cause.empty() ? cause_ : cause, block_start_);
}

std::string SegmentReader::Ending() const { return fmt::format("{}: cut short at byte {}", name_, size_); }

std::nullopt_t SegmentReader::Fail(std::string_view cause) {
  cause_ = cause;
  return std::nullopt;
}

}  // namespace manyways
