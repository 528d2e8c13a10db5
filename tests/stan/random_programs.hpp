// Writes random Stan programs that reach all the passes: loops to fuse and to tape, stores over old values,
// and branches, jumps and indices that depend on the parameters. Every value stays bounded.
#pragma once

#include <fmt/core.h>

#include <random>
#include <string>
#include <vector>

#include <manychain/data.hpp>

namespace mc::test {

class RandomProgram {
 public:
  static constexpr int rows = 6, dimension = 2 + rows;

  explicit RandomProgram(unsigned seed) : source_(seed) {}

  static Data data() {
    return Data().set("N", rows).set("y", {0.3, -1.1, 0.8, 0.05, -0.4, 1.3}).set("g", {2, 6, 2, 1, 5, 4});
  }

  std::string with_blocks(int count) {
    std::string blocks;
    while (count-- > 0) {
      blocks +=
          "{ real s = a; real t = 0.5; real total = 0; int k = 1; vector[N] u = p; vector[N] w = y; "
          "matrix[N, 2] m = append_col(y, p);\n";
      for (int left = 2 + below(5); left > 0; --left) blocks += statement(3);
      blocks += pick({"target += total;", "target += total + s * t + dot_product(u, w) + k * m[2, 1];",
                      "u ~ normal(w, 2);", "target += sin(m) * t;"}) +
                " }\n";
    }
    return R"(functions {
      real first_over(vector v, real x) { for (i in 1:rows(v)) { if (v[i] > x) return v[i] * x; } return cos(x); }
      vector either(vector v, real x) { if (x > 0) return sin(v * x); return reverse(v); }
    } data { int N; vector[N] y; array[N] int g; } parameters { real a; real<lower=0, upper=2> b; vector[N] p; } model {
    )" + blocks +
           "}";
  }

 private:
  int below(int count) { return static_cast<int>(source_() % count); }
  std::string pick(const std::vector<std::string>& choices) {
    return choices[below(static_cast<int>(choices.size()))];
  }

  /// Fills in the pattern from left to right: N is a number, V a vector, I an index and C a condition.
  std::string filled(const std::string& pattern, int depth) {
    std::string text;
    for (std::size_t k = 0; k < pattern.size(); ++k) {
      const char kind = pattern[k] == '@' ? pattern[++k] : '\0';
      text += kind == 'N'   ? number(depth - 1)
              : kind == 'V' ? vector(depth - 1)
              : kind == 'I' ? index()
              : kind == 'C' ? condition()
              : kind == 'S' ? statement(depth - 1)
                            : std::string(1, pattern[k]);
    }
    return text;
  }

  std::string index() {
    const std::string own = loops_.empty() ? std::to_string(1 + below(rows)) : pick(loops_);
    return pick({own, own, own, own, "g[" + own + "]", "N + 1 - " + own, "k", "2"});
  }
  /// Its sides are never equal but by chance, so a small step does not change it.
  std::string condition() {
    return filled(pick({"@N > 0.123", "y[@I] > 0", "g[@I] > 3", "a < -0.1 && @N < 0.321", "k == 1"}), 1);
  }

  std::string number(int depth) {
    if (depth <= 0)
      return filled(
          pick({"a", "b", "s", "t", "0.7", "u[@I]", "w[@I]", "p[@I]", "y[@I]", "m[@I, 1]", "m[@I, 2]"}), 0);
    return filled(pick({"(@N + @N)", "(@N - @N)", "@N * @N", "sin(@N)", "@N / (2 + square(@N))",
                        "log1p_exp(@N)", "(@C ? @N : @N)", "mean(@V)", "log_sum_exp(@V)",
                        "first_over(@V, @N + 0.01)", "0.1 * normal_lpdf(y | @V, 2)", "@N", "@N"}),
                  depth);
  }

  std::string vector(int depth) {
    if (depth <= 0) return pick({"u", "w", "p", "y", "u[g]", "m[:, 2]"});
    return filled(pick({"(@V + @V)", "(@V .* @V)", "(@N * @V)", "cos(@V)", "cumulative_sum(@V) / 6",
                        "either(@V, @N - 0.02)", "(m * [@N, @N]')", "rep_vector(@N, N)", "@V"}),
                  depth);
  }

  std::string statement(int depth) {
    const int kind = below(depth <= 0 ? 5 : 9);
    if (kind < 5) {
      const bool jumps = !loops_.empty() && below(8) == 0;
      return filled(jumps ? pick({"if (@C) break;", "if (@C) continue;"})
                          : pick({"s = sin(@N);", "t += 0.1 * sin(@N);", "u[@I] = sin(@N);",
                                  "w[@I] += 0.1 * cos(@N);", "m[@I, 1] = cos(@N);", "u = sin(@V);",
                                  "w = cos(@V);", "u[2:N] = u[1:N - 1];", "total += @N;", "total += @N;",
                                  "target += @N;", "y ~ normal(@V, 1 + b);", "k = @C ? 3 : 5;"}),
                    3) +
             "\n";
    }
    if (kind == 5) return filled(pick({"if (@C) {\n@S@S}", "if (@C) {\n@S} else {\n@S@S}"}), depth) + "\n";
    const std::string name = fmt::format("i{}", loops_.size());
    const std::string head =
        pick({"for (# in 1:N) {", "for (# in 1:N) {", "for (# in 2:3) {", "for (# in 1:" + index() + ") {",
              "{ int # = 0; while (# < 4 && # < 2.5 + 2 * s) { # += 1;"});
    loops_.push_back(name);
    std::string text;
    for (const char letter : head) text += letter == '#' ? name : std::string(1, letter);
    text += filled(pick({"\n@S", "\n@S@S", "\n@S@S@S"}), depth) + (head.front() == '{' ? "}}\n" : "}\n");
    loops_.pop_back();
    return text;
  }

  std::mt19937 source_;
  std::vector<std::string> loops_;
};

}  // namespace mc::test
