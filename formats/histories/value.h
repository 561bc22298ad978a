#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text/input_file.h"

namespace manyways {

// A value from a history's file, in the terms of Clojure's Extensible Data Notation (EDN), which cover those of JSON.
struct HistoryValue {
  enum class Kind : uint8_t { kAtom, kString, kVector, kSet, kMap };

  // The readers refuse values beyond these limits.
  static constexpr size_t kDeepest = 100;
  static constexpr size_t kMaxParts = 1'000'000;

  bool Is(std::string_view atom) const { return kind == Kind::kAtom && text == atom; }
  bool IsPair() const { return kind == Kind::kVector && items.size() == 2; }

  // Returns the value as EDN, in a form that two values share if and only if they are equal.
  std::string Canonical() const;
  // Returns the value as a keyword in lower case, so that :ok, ok, "ok", ":ok" and "OK" are the same name.
  std::string AsName() const;
  // Returns the canonical form of a key that occurs twice in this map, or of an element that does in this set.
  std::optional<std::string> Duplicate() const;

  Kind kind = Kind::kAtom;
  // The characters of a string, or the text of an atom such as nil, 12 or :read. A number has its canonical spelling.
  std::string text = {};
  std::vector<HistoryValue> items = {};  // In a map, keys and values alternate.
  std::string tags = {};                 // Such as "#uuid ", with a space after each.
};

// The fields of a map, by HistoryValue::AsName(). It keeps track of those that no reader has taken, since any of them
// might change what the record means. The map and the file must outlive it.
class RecordFields {
 public:
  // Throws InputError at `place` if two fields have the same name.
  RecordFields(const HistoryValue& map, const InputFile& file, std::string place);

  bool Has(const std::string& name) const { return fields_.contains(name); }
  // Removes the field and returns its value. Returns null if there is no such field.
  const HistoryValue* Take(const std::string& name);
  // Like Take(), for a field that holds a number, such as a time. Returns std::nullopt if it holds anything else.
  std::optional<long double> TakeNumber(const std::string& name);
  // Throws InputError if a field is left that is neither in `ignored` nor a usual annotation, such as :node or :error.
  void RefuseRest(const std::vector<std::string>& ignored) const;

 private:
  std::map<std::string, const HistoryValue*> fields_;
  const InputFile& file_;
  std::string place_;
};

// Takes a value and the line on which it begins.
using HistoryValueVisitor = std::function<void(const HistoryValue& value, size_t line)>;

// Returns the canonical spelling of a floating-point number, which is never that of an integer.
std::string CanonicalFloat(double number);

// Returns a value's text for a message. A long one is cut to its end, since that is where appends make values differ.
std::string Abridged(std::string_view text);

}  // namespace manyways
