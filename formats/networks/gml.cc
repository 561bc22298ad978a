#include <algorithm>
#include <charconv>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/text_encoding.h"
#include "formats/networks/attribute_graph.h"
#include "formats/networks/readers.h"

namespace manyways {
namespace {

constexpr size_t kMaxGmlDepth = 64;
constexpr size_t kLongestEntity = 12;

constexpr std::pair<std::string_view, char32_t> kXmlNames[] = {
    {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};

constexpr char32_t kFirstOfLatin1 = 0xa0;
constexpr std::string_view kLatin1Names[] = {
    "nbsp",   "iexcl",  "cent",   "pound",  "curren", "yen",    "brvbar", "sect",   "uml",    "copy",   "ordf",
    "laquo",  "not",    "shy",    "reg",    "macr",   "deg",    "plusmn", "sup2",   "sup3",   "acute",  "micro",
    "para",   "middot", "cedil",  "sup1",   "ordm",   "raquo",  "frac14", "frac12", "frac34", "iquest", "Agrave",
    "Aacute", "Acirc",  "Atilde", "Auml",   "Aring",  "AElig",  "Ccedil", "Egrave", "Eacute", "Ecirc",  "Euml",
    "Igrave", "Iacute", "Icirc",  "Iuml",   "ETH",    "Ntilde", "Ograve", "Oacute", "Ocirc",  "Otilde", "Ouml",
    "times",  "Oslash", "Ugrave", "Uacute", "Ucirc",  "Uuml",   "Yacute", "THORN",  "szlig",  "agrave", "aacute",
    "acirc",  "atilde", "auml",   "aring",  "aelig",  "ccedil", "egrave", "eacute", "ecirc",  "euml",   "igrave",
    "iacute", "icirc",  "iuml",   "eth",    "ntilde", "ograve", "oacute", "ocirc",  "otilde", "ouml",   "divide",
    "oslash", "ugrave", "uacute", "ucirc",  "uuml",   "yacute", "thorn",  "yuml",
};
static_assert(kFirstOfLatin1 + std::size(kLatin1Names) == 0x100);

// Returns zero if `name` stands for no character.
char32_t CharacterOf(std::string_view name) {
  for (const auto& [known, character] : kXmlNames) {
    if (name == known) return character;
  }
  const auto* found = std::ranges::find(kLatin1Names, name);
  if (found != std::end(kLatin1Names)) return kFirstOfLatin1 + (found - kLatin1Names);
  if (!name.starts_with('#')) return 0;
  const bool is_hex = Lowercase(name).starts_with("#x");
  uint32_t code = 0;
  const char* stop = std::from_chars(name.begin() + (is_hex ? 2 : 1), name.end(), code, is_hex ? 16 : 10).ptr;
  const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
  return stop != name.end() || code > 0x10ffff || is_surrogate ? 0 : code;
}

// Replaces numeric entities (&#252;, &#xfc;) and the named entities of XML and Latin-1 (&amp;, &uuml;) with their
// characters in UTF-8. Any other text, such as "AT&T", is left unchanged.
std::string DecodeEntities(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    const size_t end = text[0] == '&' ? text.substr(0, kLongestEntity).find(';') : std::string_view::npos;
    const char32_t character = end == std::string_view::npos ? 0 : CharacterOf(text.substr(1, end - 1));
    decoded += character != 0 ? Utf8Of(character) : text.substr(0, 1);
    text.remove_prefix(character != 0 ? end + 1 : 1);
  }
  return decoded;
}

// Parses the syntax of GML. A GML file is a list of entries. Each entry is a key followed by a word, a quoted string,
// or a nested list in brackets. A # starts a comment.
class GmlEntries {
 public:
  struct Entry {
    size_t line;
    std::string_view key;
    std::string_view value = {};  // The quotes are removed, but entities are not decoded.
    bool is_list = false;
  };

  explicit GmlEntries(const NetworkInput& input) : rest_(input.text), file_(input) {}

  // Returns the next entry of the current list, or nullopt at the end of that list. When the returned entry is itself a
  // list, it becomes the current list until its end.
  std::optional<Entry> Next() {
    if (TakeEndOfList()) return std::nullopt;
    if (!IsLetter(rest_[0]) && rest_[0] != '_') {
      file_.Fail(line_, "expected a key, found {}; give each key one value, in quotes if it has blanks",
                 Quoted(rest_.substr(0, rest_.find('\n'))));
    }
    Entry entry{.line = line_, .key = TakeWord()};
    SkipBlanksAndComments();
    if (rest_.empty() || rest_[0] == ']') {
      file_.Fail(entry.line, "the key {} has no value; give each key one, in quotes if it has blanks",
                 Quoted(entry.key));
    }
    if (rest_[0] != '[') {
      entry.value = rest_[0] == '"' ? TakeString() : TakeWord();
      return entry;
    }
    if (open_lists_.size() == kMaxGmlDepth) {
      file_.Fail(line_, R"(lists are nested more than {} deep, the limit; check that each has its "]")", kMaxGmlDepth);
    }
    Take(1);
    entry.is_list = true;
    return open_lists_.emplace_back(entry);
  }

  // Skips the rest of the current list.
  void SkipList() {
    for (const size_t depth = open_lists_.size(); open_lists_.size() >= depth;) Next();
  }

 private:
  bool TakeEndOfList() {
    SkipBlanksAndComments();
    if (rest_.empty() && !open_lists_.empty()) {
      file_.Fail(open_lists_.back().line, R"(the list {} is not closed; add a "]", or check that the file is whole)",
                 Quoted(open_lists_.back().key));
    }
    if (!rest_.starts_with(']')) return rest_.empty();
    if (open_lists_.empty()) file_.Fail(line_, R"(this "]" closes no list; remove it, or add the missing "[")");
    open_lists_.pop_back();
    Take(1);
    return true;
  }

  void SkipBlanksAndComments() {
    while (!rest_.empty() && (IsBlank(rest_[0]) || rest_[0] == '#')) Take(rest_[0] == '#' ? rest_.find('\n') : 1);
  }

  std::string_view Take(size_t length) {
    line_ += std::ranges::count(rest_.substr(0, length), '\n');
    return TakePrefix(rest_, length);
  }

  std::string_view TakeWord() {
    const auto ends_word = [](char c) { return IsBlank(c) || c == '[' || c == ']' || c == '"' || c == '#'; };
    return Take(std::ranges::find_if(rest_, ends_word) - rest_.begin());
  }

  std::string_view TakeString() {
    const size_t closing = rest_.find('"', 1);
    if (closing == std::string_view::npos) {
      file_.Fail(line_, "a quote is not closed; close it, and write a quote inside a string as &quot;");
    }
    return Take(closing + 1).substr(1, closing - 1);
  }

  std::string_view rest_;
  const InputFile& file_;
  size_t line_ = 1;
  std::vector<Entry> open_lists_;
};

// A node or an edge.
struct Element {
  std::string_view id;
  std::string_view source;
  std::string_view target;
  Attributes attributes;
};

Element ReadElement(GmlEntries& entries, NetworkInput& input) {
  Element element;
  while (const auto entry = entries.Next()) {
    const std::string key = Lowercase(entry->key);
    if (entry->is_list) {
      if (key == "node" || key == "edge" || key == "graph") {
        input.Fail(entry->line, "this {} is inside a node or an edge; close that with a \"]\" first", key);
      }
      entries.SkipList();
    } else if (IsAmong(key, {"id", "source", "target"})) {
      std::string_view& value = key == "id" ? element.id : key == "source" ? element.source : element.target;
      if (!value.empty()) input.Fail(entry->line, "{} is given twice; keep one", Quoted(key));
      value = entry->value;
    } else if (const auto name = ParseFieldName(key)) {
      element.attributes.Add(*name, entry->value, entry->line, input);
    }
  }
  return element;
}

Topology ReadGraph(GmlEntries& entries, size_t line, NetworkInput& input) {
  AttributeGraph graph(input);
  bool directed = false;
  while (const auto entry = entries.Next()) {
    const std::string key = Lowercase(entry->key);
    if (entry->is_list) {
      const auto [id, source, target, attributes] = ReadElement(entries, input);
      if (key == "node") {
        graph.AddNode(entry->line, id, DecodeEntities(attributes.Label()), attributes);
      } else if (key == "edge") {
        graph.AddEdge({.line = entry->line, .source = source, .target = target}, attributes);
      } else if (!source.empty()) {
        input.Warn(entry->line, "a list with a source was ignored; if it is a link, call it \"edge\"");
      }
    } else if (key == "directed") {
      directed = entry->value == "1";
      if (directed || entry->value == "0") continue;
      input.Fail(entry->line, "\"directed\" is {}; write 0 or 1", Quoted(entry->value));
    }
  }
  return std::move(graph).Finish("GML", line, directed);
}

}  // namespace

Topology ReadGml(NetworkInput& input) {
  GmlEntries entries(input);
  std::optional<Topology> topology;
  while (const auto entry = entries.Next()) {
    if (!entry->is_list) continue;
    const std::string key = Lowercase(entry->key);
    if (key == "graph") {
      if (topology) input.Fail(entry->line, "this is a second graph; keep one in the file");
      topology = ReadGraph(entries, entry->line, input);
    } else if (key == "node" || key == "edge") {
      input.Fail(entry->line, "this {} is outside the graph; check the brackets above it", key);
    } else {
      entries.SkipList();
    }
  }
  if (!topology) input.Fail(1, "there is no graph; put the nodes and edges inside \"graph [ ... ]\"");
  return *std::move(topology);
}

}  // namespace manyways
