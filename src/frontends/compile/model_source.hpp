// A user's model file, and the type in it that is the model.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace mc::detail {

struct ModelSource {
  std::filesystem::path file;  ///< as the user named it
  std::string type;            ///< with its namespaces
  int line = 1;                ///< of the type's constructor, where that is in `file`

  /// The file as the compiler is told of it.
  std::filesystem::path absolute_file() const { return std::filesystem::absolute(file); }
};

/// The type in `file` whose constructor takes a Builder&, or the one that `wanted` names, which may
/// be any type that the file declares or includes. Throws InputError if there is none or several.
ModelSource find_model(const std::filesystem::path& file, const std::string& wanted = {});

struct SourceToken {
  std::string_view text;  ///< a word, a number, "::" or one other character
  int line = 1;

  bool is_word() const;
};

/// Splits C++ source into words and punctuation, well enough to find declarations.
/// Leaves out comments, string and character literals, and preprocessor lines.
std::vector<SourceToken> source_tokens(std::string_view source);

}  // namespace mc::detail
