#include "api/internal/payload.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/message.h>

#include <climits>

namespace manyways::internal {

void PayloadCopy::Assign(uint32_t type, std::string_view bytes) {
  if (bytes.size() > UINT32_MAX) throw std::length_error("a message must be smaller than 4 GiB");
  padded_.assign(bytes);
  padded_.resize(PaddedSize(bytes.size()));
  size_ = static_cast<uint32_t>(bytes.size());
  type_ = type;
}

void EncodedProtobuf::Serialize(const google::protobuf::Message& message, Hazard hazard) {
  const size_t size = message.ByteSizeLong();
  if (size > INT_MAX)
    throw std::length_error(std::string(message.GetTypeName()).append(" is larger than Protobuf can encode"));
  size_ = static_cast<uint32_t>(size);
  if (size > small_.size()) large_.reset(new char[PaddedSize(size)]);
  char* const bytes = large_ != nullptr ? large_.get() : small_.data();
  if (size > 0) std::memset(bytes + PaddedSize(size) - 8, 0, 8);

  // This does the work of SerializeToArray(), which has no deterministic mode and so writes a map's entries in an order
  // that differs between processes. CodedOutputStream has that mode, but costs more than encoding a short message.
  google::protobuf::io::EpsCopyOutputStream stream(bytes, static_cast<int>(size), /*deterministic=*/true);
  static_cast<void>(message._InternalSerialize(reinterpret_cast<uint8_t*>(bytes), &stream));
  if (hazard != Hazard::kNone) RequireReadable(message, hazard, {bytes, size});
}

}  // namespace manyways::internal
