// Reads the `key = value` comments that CmdStan and RStan write around their rows.
#include "draws/stan_comments.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/numbers.hpp"

namespace mc::detail {
namespace {

std::string_view take_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line;
}

/// Such as #DIV/0! or #N/A, in a row's first cell.
bool starts_with_spreadsheet_error(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t\""));
  return cell.size() > 3 &&
         cell.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?", 1) == std::string_view::npos;
}

/// A spreadsheet quotes a comment that holds a comma.
std::optional<std::string_view> comment_in(std::string_view line) {
  line = trim(line);
  if (line.starts_with('"')) line = trim(line.substr(1));
  if (!line.starts_with('#') || starts_with_spreadsheet_error(line)) return {};
  return trim(line.substr(1));
}

bool is_empty_row(std::string_view line) {
  return line.find_first_not_of(" \t,;|\"") == std::string_view::npos;
}

bool is_index(std::string_view word) {
  return word == "real" || word == "imag" || (!word.empty() && std::ranges::all_of(word, is_digit));
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    unsigned char code = 0;
    const bool is_escape = text.size() >= 3 && text.front() == '%' &&
                           std::from_chars(text.data() + 1, text.data() + 3, code, 16).ptr == text.data() + 3;
    decoded += is_escape ? static_cast<char>(code) : text.front();
    text.remove_prefix(is_escape ? 3 : 1);
  }
  return decoded;
}

}  // namespace

bool StanComments::are_in(std::string_view content) {
  constexpr int most_title_lines = 4;
  for (int others = 0; !content.empty() && others <= most_title_lines;) {
    const std::string_view line = take_line(content);
    if (const auto comment = comment_in(line)) {
      if (comment->starts_with("stan_version_major") || comment->starts_with("manychain_version"))
        return true;
    } else if (line.find("lp__") != std::string_view::npos || line.find("LP__") != std::string_view::npos ||
               line.find("divergent__") != std::string_view::npos) {
      return true;
    } else if (!is_empty_row(line)) {
      ++others;
    }
  }
  return false;
}

StanComments::StanComments(Text& text) {
  std::string& content = text.content;
  if (!content.ends_with('\n')) content += '\n';
  std::size_t kept = 0;
  for (std::string_view rest = content; !rest.empty();) {
    const std::string_view line = take_line(rest);
    if (const auto comment = comment_in(line)) {
      note(*comment);
    } else {
      if (rows_since_adaptation_ && !is_empty_row(line)) ++*rows_since_adaptation_;
      std::memmove(content.data() + kept, line.data(), line.size());
      kept += line.size();
    }
    content[kept++] = '\n';
  }
  content.resize(kept);

  const std::string_view method = setting("method");
  if (!method.empty() && method != "sample" && method != "sampling" && method != "generate_quantities") {
    refuse("{} holds no MCMC draws: Stan wrote it with method = {}. Give the files of method = sample.",
           text.source, method);
  }
}

void StanComments::note(std::string_view comment) {
  constexpr std::string_view renaming = "Column ";
  if (comment.starts_with("Adaptation terminated")) {
    rows_since_adaptation_ = rows_since_adaptation_.value_or(0);
  } else if (comment.starts_with("Elapsed Time")) {
    has_finished_ = true;
  } else if (const std::size_t is = comment.find(" is ", renaming.size());
             comment.starts_with(renaming) && is != std::string_view::npos) {
    const std::string_view original = comment.substr(is + 4);
    original_names_.emplace(percent_decoded(comment.substr(renaming.size(), is - renaming.size())),
                            percent_decoded(original.substr(0, original.find_first_of(",;\t\""))));
  } else if (const std::size_t sign = comment.find('='); sign != std::string_view::npos) {
    // The value ends before "(Default)", or before the empty cells that a spreadsheet adds.
    const std::string_view value = trim(comment.substr(sign + 1));
    settings_.emplace(trim(comment.substr(0, sign)), value.substr(0, value.find_first_of(" \t,;|\"")));
  }
}

std::string_view StanComments::setting(const std::string& key) const {
  const auto entry = settings_.find(key);
  return entry == settings_.end() ? std::string_view() : entry->second;
}

std::optional<double> StanComments::number(const std::string& key) const {
  const std::optional<double> value = setting(key).empty() ? std::nullopt : parse_number(setting(key));
  return value && *value >= 0 && *value < 1e15 ? value : std::nullopt;
}

std::optional<std::size_t> StanComments::rows_for(const std::string& key) const {
  const std::optional<double> iterations = number(key);
  if (!iterations) return {};
  return static_cast<std::size_t>(std::ceil(*iterations / std::max(number("thin").value_or(1), 1.0)));
}

bool StanComments::describe_a_run() const {
  return rows_since_adaptation_ || settings_.contains("stan_version_major") ||
         settings_.contains("manychain_version") || settings_.contains("num_samples");
}

std::size_t StanComments::promised_warmup() const {
  // CmdStan once wrote booleans as digits, and now writes words.
  const bool is_saved = setting("save_warmup") == "1" || equal_ignoring_case(setting("save_warmup"), "true");
  if (!is_saved || equal_ignoring_case(setting("algorithm"), "fixed_param")) return 0;
  return rows_for("num_warmup").value_or(rows_for("warmup").value_or(0));
}

std::size_t StanComments::warmup_rows(const Table& table) const {
  const std::size_t rows = table.rows();
  if (rows_since_adaptation_) return rows - std::min(*rows_since_adaptation_, rows);
  // Without that line there are only the settings, and they hold what was asked for. A model without
  // parameters gets no warm-up and none of HMC's columns, whatever they say.
  const std::size_t promised = promised_warmup();
  const auto is_of_hmc = [](const Table::Column& column) {
    return equal_ignoring_case(column.name, "stepsize__") || equal_ignoring_case(column.name, "treedepth__");
  };
  const std::optional<std::size_t> draws = promised_draws();
  const bool is_hmc = std::ranges::any_of(table.columns(), is_of_hmc);
  if (!is_hmc && rows <= draws.value_or(rows)) return 0;
  // A run is not cut off at just that row by chance, unless its warm-up ends there.
  if (rows == draws && (has_finished_ || rows != promised)) return 0;
  return std::min(promised, rows);
}

std::string StanComments::variable_of(std::string_view column) const {
  const auto original = original_names_.find(column);
  return original == original_names_.end() ? from_stan_name(column) : original->second;
}

std::string from_stan_name(std::string_view name) {
  std::size_t start = name.find_first_of(".:");
  if (start == 0 || start == std::string_view::npos) return std::string(name);
  std::string result(name.substr(0, start));
  bool in_brackets = false;
  while (start < name.size()) {
    const std::size_t end = std::min(name.find_first_of(".:", start + 1), name.size());
    const std::string_view word = name.substr(start + 1, end - start - 1);
    if (!is_index(word)) return std::string(name);
    const bool is_element = name[start] == '.';
    result.append(is_element ? (in_brackets ? "," : "[") : (in_brackets ? "]." : ".")).append(word);
    in_brackets = is_element;
    start = end;
  }
  return in_brackets ? result + ']' : result;
}

}  // namespace mc::detail
