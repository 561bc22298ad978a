#include "base/text/text_file.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "base/refusal.h"
#include "base/text/text_encoding.h"

namespace manyways {
namespace {

using namespace std::string_literals;

std::string Saved(const std::string& bytes) {
  std::string path = ::testing::TempDir() + "saved.txt";
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

std::string Utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string ReadRefusal(const std::string& path) {
  return RefusalOf([&] { ReadTextFile(path); });
}

std::string DecodeRefusal(const std::string& bytes) {
  return RefusalOf([&] { DecodeText(bytes, "f"); });
}

TEST(TextFileTest, GivesTheSameTextHoweverItWasSaved) {
  const std::string forms[] = {
      "São €\n\nb\n",
      "\xEF\xBB\xBFSão €\r\n\r\nb\r\n",
      "São €\r\rb\r\x1A",
      "S\xE3o \x80\n\nb\n",
      Utf16(u"\uFEFFSão €\r\n\r\nb\r\n", false),
      Utf16(u"\uFEFFSão €\n\nb\n", true),
      Utf16(u"São €\n\nb\n", false),
      Utf16(u"São €\n\nb\n", true),
  };
  for (const std::string& bytes : forms) EXPECT_EQ(ReadTextFile(Saved(bytes)), "São €\n\nb\n");
  EXPECT_EQ(ReadTextFile(Saved(Utf16(u"\uFEFF東京 🌍", false))), "東京 🌍");
  EXPECT_EQ(ReadTextFile(Saved("")), "");
}

TEST(TextFileTest, ReadsAPipe) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  ASSERT_EQ(write(ends[1], "a\r\n", 3), 3);
  close(ends[1]);
  EXPECT_EQ(ReadTextFile("/dev/fd/" + std::to_string(ends[0])), "a\n");
  close(ends[0]);
}

TEST(TextFileTest, SaysWhyAFileCannotBeRead) {
  EXPECT_EQ(ReadRefusal("no\nfile"), "no\\nfile: no such file");
  EXPECT_EQ(ReadRefusal("."), ".: is a folder; name a file in it");
  EXPECT_EQ(ReadRefusal("/dev/zero"), "/dev/zero: has binary content; give a text file");
  const std::string path = Saved("text");
  EXPECT_EQ(ReadRefusal(path + "/x"), path + "/x: cannot be read: Not a directory");
  std::filesystem::resize_file(path, kMaxTextFileBytes + 1);
  EXPECT_EQ(ReadRefusal(path), path + ": is larger than 256 MiB, the limit for a text file");
  std::filesystem::remove(path);
}

TEST(TextFileTest, RefusesWhatIsNotText) {
  EXPECT_EQ(DecodeRefusal("\x1F\x8B\x08"), "f: is compressed with gzip; unpack it first");
  const std::string way_out = "; save the file as UTF-8 text";
  EXPECT_EQ(DecodeRefusal("one line that is of some length\r\nand\0 more"s),
            "f:2: binary content (byte 0x00)" + way_out);
  const std::string damaged = ", but has other bytes here" + way_out;
  EXPECT_EQ(DecodeRefusal(
                "\xEF\xBB\xBF\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\xC3\xA9\n\xE3o"),
            "f:2: the text is in UTF-8" + damaged);
  EXPECT_EQ(DecodeRefusal("\xFF\xFEx\0\n\0y"s), "f:2: the text is in UTF-16LE" + damaged);
  EXPECT_EQ(DecodeRefusal("\xFE\xFF\xDC\x01"), "f:1: the text is in UTF-16BE" + damaged);
}

TEST(TextFileTest, SaysOnceWhatOtherTextWasReadAs) {
  const auto said = [](const std::string& name, const std::string& bytes) {
    std::ofstream(::testing::TempDir() + name, std::ios::binary) << bytes;
    ::testing::internal::CaptureStderr();
    ReadTextFile(::testing::TempDir() + name);
    const std::string warning = ::testing::internal::GetCapturedStderr();
    return warning.substr(std::min(warning.find(name), warning.size()));
  };
  const std::string read_as = ": the text is not UTF-8, so all of the file was read as ";
  EXPECT_EQ(said("latin", "a\ncaf\xE9 b\n"), "latin:2" + read_as + "Windows-1252\n");
  EXPECT_EQ(said("latin", "a\ncaf\xE9 b\n"), "");
  EXPECT_EQ(said("wide", Utf16(u"a,b\n", false)), "wide:1" + read_as + "UTF-16LE\n");
  EXPECT_EQ(
      said("plain", "The one sign in this long English sentence that is not in ASCII is the \u00b5 of the unit.\n"),
      "");
}

TEST(TextFileTest, WhateverIsAcceptedIsCleanUtf8) {
  const std::string pieces[] = {"a", "\r", "\n", "\0"s, "\xFF\xFE", "\xEF\xBB\xBF", "\xD8", "\xC3\xA9", "\xED\xA0\x80"};
  std::mt19937 random(1);
  for (int i = 0; i < 5000; ++i) {
    std::string bytes;
    while (random() % 6 != 0) bytes += pieces[random() % std::size(pieces)];
    if (DecodeRefusal(bytes) != "accepted") continue;
    const std::string text = DecodeText(bytes, "f").text;
    ASSERT_EQ(ValidUtf8Prefix(text), text.size());
    ASSERT_EQ(text.find_first_of("\r\0"s), std::string::npos);
  }
}

}  // namespace
}  // namespace manyways
