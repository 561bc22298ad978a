#pragma once

#include <span>
#include <string>
#include <string_view>

namespace manyways {

// Returns `text` as one line that is safe to print on a terminal. Control characters, invisible characters and bytes
// that are not UTF-8 become escapes such as \n, \x1b and \u202e. Everything else is kept, so the function is
// idempotent.
std::string Printable(std::string_view text);

// Like Printable(), but keeps line breaks.
std::string PrintableLines(std::string_view text);

// Quotes a user's input for an error message: makes it Printable(), cuts it after 60 characters, and puts it in double
// quotes.
std::string Quoted(std::string_view text);

// Returns a printable command line that Bash splits into exactly these words.
std::string ShellCommand(std::span<const std::string> words);

}  // namespace manyways
