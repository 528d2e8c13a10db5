// Gathers the lines of a regression's Stan program by block, with its data and its starts.
#pragma once

#include <fmt/format.h>

#include <array>

#include "base/terminal_text.hpp"
#include "frontends/formula/stan_text.hpp"

namespace mc::detail {

class ProgramWriter {
 protected:
  enum class Block { data, transformed_data, parameters, transformed_parameters, prior, row };

  StanRegression result;

  /// No line end in a name can end the comment.
  static std::string listed_in_comment(std::span<const std::string> names) {
    constexpr std::size_t most = 8;
    return printable(fmt::format("{}{}", fmt::join(names.first(std::min(names.size(), most)), ", "),
                                 names.size() > most ? ", ..." : ""));
  }

  template <class... Values>
  void add(Block block, fmt::format_string<Values...> line, Values&&... given) {
    const std::size_t depth = block == Block::row ? 3 : block == Block::prior ? 2 : 1;
    text_of(block).append(2 * depth, ' ').append(fmt::format(line, std::forward<Values>(given)...)) += '\n';
  }

  // Data is declared once, however often it is asked for.
  void number(const std::string& name, std::size_t value, const std::string& comment = "") {
    if (result.data.contains(name)) return;
    add(Block::data, "int<lower=1> {};{}", name, comment.empty() ? "" : "  // " + comment);
    result.data.set(name, static_cast<double>(value));
  }
  void values(std::string_view type, const std::string& name, const std::vector<double>& given) {
    if (result.data.contains(name)) return;
    add(Block::data, "{} {};", type, name);
    result.data.set(name, given);
  }
  /// It has a column for each label, unless `columns` is given.
  template <class Column>
  void matrix(const std::string& name, std::size_t rows, std::span<const std::string> labels,
              const Column& column, std::size_t columns = 0) {
    if (result.data.contains(name)) return;
    if (columns == 0) columns = labels.size();
    add(Block::data, "matrix[N, {}] {};  // {}", name == "X" ? "K" : std::to_string(columns), name,
        listed_in_comment(labels));
    std::vector<double> all(rows * columns);
    for (std::size_t k = 0; k < columns; ++k) {
      const std::vector<double> own = column(k);
      for (std::size_t row = 0; row < rows; ++row) all[row * columns + k] = own[row];
    }
    result.data.set(name, std::move(all), {rows, columns});
  }

  /// With the starts of so many of its coordinates. `starts` gives those of any others.
  void parameter(const std::string& declaration, std::size_t coordinates, double center = 0,
                 double scale = 0.5) {
    add(Block::parameters, "{}", declaration);
    starts(coordinates, center, scale);
  }
  void starts(std::size_t coordinates, double center, double scale = 0.5) {
    result.start_center.insert(result.start_center.end(), coordinates, center);
    result.start_scale.insert(result.start_scale.end(), coordinates, scale);
  }

  StanRegression finish(const std::string& title) {
    result.text = "// " + listed_in_comment({&title, 1}) + "\n";
    for (const auto& [block, name] : {std::pair(Block::data, "data"),
                                      {Block::transformed_data, "transformed data"},
                                      {Block::parameters, "parameters"},
                                      {Block::transformed_parameters, "transformed parameters"}}) {
      if (!text_of(block).empty()) result.text += fmt::format("{} {{\n{}}}\n", name, text_of(block));
    }
    result.text += "model {\n  profile(\"prior\") {\n" + text_of(Block::prior) + "  }\n";
    if (!text_of(Block::row).empty())
      result.text +=
          "  profile(\"likelihood\") {\n    for (n in 1:N) {\n" + text_of(Block::row) + "    }\n  }\n";
    result.text += "}\n";
    return std::move(result);
  }

 private:
  std::string& text_of(Block block) { return blocks_.at(static_cast<std::size_t>(block)); }

  std::array<std::string, 6> blocks_;
};

}  // namespace mc::detail
