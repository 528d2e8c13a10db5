// Follows the braces of a source file, looking for constructors that take a Builder&.
#include "frontends/compile/model_source.hpp"

#include <algorithm>
#include <span>

#include "base/messages.hpp"
#include "frontends/compile/fingerprint.hpp"

namespace mc::detail {
namespace {

using SourceTokens = std::span<const SourceToken>;

/// What a pair of braces belongs to.
struct BraceScope {
  std::string name;       ///< "" for an unnamed namespace
  bool nameable = false;  ///< false for a function's body, an initialiser or a template
  bool is_class = false;
};

/// `head` is what stands between the last statement and the opening brace.
BraceScope scope_opened_by(SourceTokens head) {
  if (!head.empty() && head.back().text == "extern") return {"", true, false};
  auto token = std::ranges::find_if(head, [](const SourceToken& each) {
    return each.text == "namespace" || each.text == "struct" || each.text == "class" ||
           each.text == "template";
  });
  if (token == head.end() || token->text == "template") return {};
  BraceScope scope{"", true, token->text != "namespace"};
  // The name is the last word before any bases; attributes come before it.
  for (++token; token != head.end() && token->text != ":"; ++token) {
    if (token->text == "final" || !token->is_word()) continue;
    if (token[-1].text == "::") {
      scope.name.append("::").append(token->text);
    } else {
      scope.name = token->text;
    }
  }
  return scope;
}

/// Whether the tokens start with a parameter list that one Builder& satisfies.
bool takes_builder(SourceTokens tokens) {
  const auto take = [&](std::string_view text) {
    const bool found = !tokens.empty() && tokens.front().text == text;
    if (found) tokens = tokens.subspan(1);
    return found;
  };
  if (!take("(")) return false;
  for (const char* optional : {"[", "[", "maybe_unused", "]", "]", "::", "mc", "::"}) take(optional);
  if (!take("Builder") || !take("&")) return false;
  if (!tokens.empty() && tokens.front().is_word()) tokens = tokens.subspan(1);
  if (!take(",")) return take(")");
  const auto end = std::ranges::find_if(tokens, [](const SourceToken& token) {
    return token.text == "=" || token.text == "," || token.text == ")";
  });
  return end != tokens.end() && end->text == "=";
}

std::vector<ModelSource> models_in(const std::filesystem::path& file, SourceTokens tokens) {
  std::vector<ModelSource> models;
  std::vector<BraceScope> scopes;
  std::size_t head = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const std::string_view text = tokens[at].text;
    if (text == "{") scopes.push_back(scope_opened_by(tokens.subspan(head, at - head)));
    if (text == "}" && !scopes.empty()) scopes.pop_back();
    if (text == "{" || text == "}" || text == ";") head = at + 1;

    if (scopes.empty() || !scopes.back().is_class || text != scopes.back().name) continue;
    if (!takes_builder(tokens.subspan(at + 1))) continue;
    if (!std::ranges::all_of(scopes, &BraceScope::nameable)) continue;
    std::string type;
    for (const BraceScope& scope : scopes) {
      if (!scope.name.empty()) type.append(type.empty() ? "" : "::").append(scope.name);
    }
    // Both branches of an #if may define it.
    if (models.empty() || models.back().type != type) models.push_back({file, type, tokens[at].line});
  }
  return models;
}

std::string model_names(const std::vector<ModelSource>& models) {
  std::string names;
  for (const ModelSource& model : models) names.append(names.empty() ? "" : ", ").append(model.type);
  return names;
}

std::string model_text(const std::filesystem::path& file) {
  if (std::optional<std::string> text = file_bytes(file)) return std::move(*text);
  std::error_code error;
  const bool regular = std::filesystem::is_regular_file(file, error);
  const std::string cause = error     ? error.message()
                            : regular ? "permission denied"
                                      : "it is not a regular file";
  refuse("cannot read the model '{}': {}", file.string(), cause);
}

}  // namespace

ModelSource find_model(const std::filesystem::path& file, const std::string& wanted) {
  const std::string text = model_text(file);
  const std::vector<ModelSource> all = models_in(file, source_tokens(text));
  std::vector<ModelSource> models;
  for (const ModelSource& model : all) {
    if (model.type == wanted) return model;
    if (wanted.empty() || model.type.ends_with("::" + wanted)) models.push_back(model);
  }
  if (models.size() == 1) return models.front();
  if (models.size() > 1)
    refuse("'{}' holds several models: {}; choose one with --model", file.string(), model_names(models));
  if (wanted.empty()) {
    refuse(
        "found no model in '{}': a model is a struct with a constructor that takes mc::Builder&. If it is a "
        "template, or comes from an included file, name it with --model",
        file.string());
  }

  // An alias, a template or an included type: the compiler will tell.
  const std::vector<SourceToken> words = source_tokens(wanted);
  const bool is_name = !words.empty() && wanted.find_first_of(";{}#/\\\"\n") == std::string::npos;
  if (is_name &&
      (text.find(words.front().text) != std::string::npos || text.find("include") != std::string::npos)) {
    return {file, wanted};
  }
  refuse("--model {}: '{}' has no such type{}{}", wanted, file.string(), all.empty() ? "" : "; it holds ",
         model_names(all));
}

}  // namespace mc::detail
