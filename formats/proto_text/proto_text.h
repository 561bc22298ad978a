#pragma once

#include <google/protobuf/message.h>

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "formats/proto_text/field_places.h"
#include "formats/proto_text/proto_parser.h"

namespace manyways {

// Fills a Protobuf message from user input: first files in the text format, then overrides such as `a.b=1,c=2`.
//
// The standard text format is extended in two ways. A google.protobuf.Duration may be written as "200ms", with or
// without quotes, and the defaults and bounds that are declared with api/field.proto apply. Errors are thrown as
// InputError, with the place and the cause. After an error, the message may be partly filled.
class ProtoTextReader {
 public:
  // Sets the declared defaults in `message`, which must outlive the reader.
  explicit ProtoTextReader(google::protobuf::Message& message);

  // Redirects the top-level field `name`, so that whatever the user writes inside it goes into `target`, a message of
  // any type. Also sets the declared defaults in `target`. If `target` is null, any field inside `name` is an error.
  void Graft(std::string_view name, google::protobuf::Message* target);

  // Reads a whole document. `file` is the name to use in errors. The document must not give a singular field or a map
  // key twice, or give two members of one oneof. A list that the document mentions replaces the existing list.
  void Read(std::string_view text, std::string_view file);

  // Applies comma-separated `path=value` pairs. `flag` is the name to use in errors. A path has the form `a.b`,
  // `map[key]` or `list[0].x`, where the index one past the end appends an element. The value replaces everything that
  // was at the path, and a string needs no quotes.
  void Override(std::string_view assignments, std::string_view flag);

  // Sets one field. A string field receives `value` literally, including any commas and quotes.
  void Set(std::string_view path, std::string_view value, std::string_view flag);

  // Returns where a field such as "schedule[2].crash" got its value: "ring.txtpb:7", or the name of a flag. For a field
  // that was never set, returns the place of the nearest enclosing message, or else the name of the file.
  std::string PlaceOf(std::string_view path) const;

  // Whether the user gave the field a value, even if that is its default.
  bool IsGiven(std::string_view path) const { return places_.Has(path); }

  // Checks that every proto2 `required` field has a value. Call it last, since an override may supply one.
  void CheckRequired() const;

 private:
  // Follows `path` from the root, creating any missing messages along it. Returns the slot and its nesting depth.
  std::pair<FieldSlot, int> Resolve(std::string_view path, std::string_view flag);

  google::protobuf::Message& root_;
  std::unique_ptr<google::protobuf::Message> no_fields_;  // An empty message that replaces a null graft target.
  Grafts grafts_;
  FieldLocations places_;
  std::string file_ = "defaults";
};

}  // namespace manyways
