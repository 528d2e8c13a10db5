// Works out a file's character encoding, and converts it to UTF-8.
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/text.hpp"

namespace mc::detail {
namespace {

using namespace std::string_view_literals;
using Signature = std::pair<std::string_view, std::string_view>;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

void refuse_other_formats(const Text& text) {
  constexpr std::array<Signature, 14> formats{{{"r\2\1\0"sv, "a Stata file"},
                                               {"s\2\1\0"sv, "a Stata file"},
                                               {"<stata_dta>", "a Stata file"},
                                               {"$FL2@(#)", "an SPSS file"},
                                               {"RDX3\nX\n", "a file of R's save()"},
                                               {"X\n\0\0\0"sv, "a file of R's saveRDS()"},
                                               {"ARROW1\0\0"sv, "an Arrow file"},
                                               {"PK\x03\x04", "a spreadsheet or a zip archive"},
                                               {"\xD0\xCF\x11\xE0", "an Excel workbook"},
                                               {"PAR1\x15", "a Parquet file"},
                                               {"\x89HDF", "an HDF5 file"},
                                               {"\xFD\x37zXZ", "compressed with xz"},
                                               {"BZh91AY", "compressed with bzip2"},
                                               {"\x28\xB5\x2F\xFD", "compressed with zstd"}}};
  for (const auto& [signature, what] : formats) {
    if (text.content.starts_with(signature))
      refuse("{} is {}. Save the data as CSV, plain or gzipped.", text.source, what);
  }
}

/// The encoding that a byte-order mark declares, or an empty view.
std::string_view marked_encoding(std::string_view bytes) {
  constexpr std::array<Signature, 5> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                            {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                            {"\xFF\xFE", "UTF-16LE"},
                                            {"\xFE\xFF", "UTF-16BE"},
                                            {utf8_mark, "UTF-8"}}};
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) return encoding;
  }
  return {};
}

/// Digits and separators in UTF-16 leave every other byte zero.
std::string_view unmarked_utf16(std::string_view bytes) {
  const std::size_t length = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < length; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= length / 4 + std::min(zeros[0], zeros[1])) return {};
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// Replaces the content and returns npos, or leaves it and returns the offset of the first bad byte.
std::size_t convert(std::string& content, const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    refuse("--encoding {} is not known. Try utf-8, utf-16 or windows-1252; `iconv --list` names them all.",
           in_quotes(encoding));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(handle, iconv_close);
  std::string converted;
  std::vector<char> block(std::size_t{1} << 16U);
  char* input = content.data();
  for (std::size_t left = content.size(); left > 0;) {
    char* output = block.data();
    std::size_t room = block.size();
    if (iconv(handle, &input, &left, &output, &room) == static_cast<std::size_t>(-1) && errno != E2BIG)
      return content.size() - left;
    converted.append(block.data(), output);
  }
  content = std::move(converted);
  return std::string::npos;
}

std::ptrdiff_t line_at(std::string_view content, std::size_t offset) {
  return 1 + std::count(content.begin(), content.begin() + offset, '\n');
}

/// Western text has its accented letters one or two at a time; other scripts fill whole words.
/// An accent or a dash in UTF-8 means a mixture, which no one code page reads rightly.
bool looks_western(std::string_view bytes) {
  int run = 0;
  unsigned previous = 0;
  for (const char letter : bytes) {
    const unsigned byte = static_cast<unsigned char>(letter);
    const bool is_utf8 = (previous == 0xC3 && (byte & 0xC0U) == 0x80) || (previous == 0xE2 && byte == 0x80);
    run = is_ascii(letter) ? 0 : run + 1;
    if (run > 3 || is_utf8) return false;
    previous = byte;
  }
  return true;
}

bool is_all_ascii(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    bits |= word;
  }
  return (bits & 0x8080808080808080) == 0 && std::ranges::all_of(bytes, is_ascii);
}

/// Whether there is nothing to convert or refuse. A block at a time, so that the text leaves memory only
/// once.
bool is_plain_ascii(std::string_view bytes) {
  for (std::string_view block; !bytes.empty(); bytes.remove_prefix(block.size())) {
    block = bytes.substr(0, std::size_t{1} << 14U);
    if (block.find('\r') != std::string_view::npos || block.find('\0') != std::string_view::npos ||
        !is_all_ascii(block)) {
      return false;
    }
  }
  return true;
}

void convert_undeclared(Text& text) {
  std::string& content = text.content;
  if (is_all_ascii(content)) return;
  const std::size_t bad = convert(content, "UTF-8");
  if (bad == std::string::npos) return;
  if (!looks_western(content) || convert(content, "WINDOWS-1252") != std::string::npos) {
    refuse(
        "Line {} of {} is not UTF-8 text. Name the file's encoding with --encoding (such as windows-1252, "
        "windows-1251 or gbk), or save it as UTF-8.",
        line_at(content, bad), text.source);
  }
  add_to(text.notices, "{} is not UTF-8, and was read as Windows-1252; --encoding names another.",
         text.source);
}

void normalise_line_ends(std::string& content) {
  std::size_t kept = content.find('\r');
  if (kept == std::string::npos) return;
  bool after_return = false;
  for (std::size_t i = kept; i < content.size(); ++i) {
    const char letter = content[i];
    if (letter != '\n' || !after_return) content[kept++] = letter == '\r' ? '\n' : letter;
    after_return = letter == '\r';
  }
  content.resize(kept);
}

/// Text copied from a Markdown page keeps its ``` lines. Their line ends stay, so that line numbers hold.
void remove_code_fence(std::string& content) {
  const std::size_t close = content.starts_with("```") ? content.rfind("\n```") : std::string::npos;
  if (close != std::string::npos) {
    content.erase(close + 1, content.find('\n', close + 1) - close - 1);
    content.erase(0, content.find('\n'));
  }
}

}  // namespace

void decode(Text& text, const std::optional<std::string>& encoding) {
  refuse_other_formats(text);
  std::string& content = text.content;
  if (!encoding && !content.starts_with('`') && !content.ends_with('\x1A') && is_plain_ascii(content)) return;
  std::string declared(marked_encoding(content));
  if (declared.empty()) declared = encoding.value_or(std::string(unmarked_utf16(content)));
  if (declared.empty()) {
    convert_undeclared(text);
  } else if (const std::size_t bad = convert(content, declared); bad != std::string::npos) {
    refuse("Line {} of {} is not {} text. Check --encoding, or save the file as UTF-8.",
           line_at(content, bad), text.source, declared);
  }
  if (content.starts_with(utf8_mark)) content.erase(0, utf8_mark.size());
  if (content.ends_with('\x1A')) {  // the end-of-file mark of DOS
    content.pop_back();
  }
  normalise_line_ends(content);
  remove_code_fence(content);
  if (const std::size_t zero = content.find('\0'); zero != std::string::npos) {
    refuse(
        "Line {} of {} has a NUL byte, so it is not plain text. Save the data as CSV, or name its encoding "
        "with --encoding.",
        line_at(content, zero), text.source);
  }
}

}  // namespace mc::detail
