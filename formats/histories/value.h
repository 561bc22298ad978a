#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

// Returns the canonical spelling of a floating-point number, which is never that of an integer.
std::string CanonicalFloat(double number);

// Returns a value's text for a message. A long one is cut to its end, since that is where appends make values differ.
std::string Abridged(std::string_view text);

}  // namespace manyways
