// All that the run loop knows of a model: a description, and kernels for a back end and a move.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include <manychain/detail/description.hpp>
#include <manychain/fit.hpp>
#include <manychain/kernels/compose/launch.hpp>
#include <manychain/optimum.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

struct Program {
  /// Builds the model, with its data in `Storage`.
  std::function<Description(Storage&)> describe;
  /// The kernels for each precision asked for, in that order; none for a move that was not compiled in.
  /// No argument is `automatic`.
  std::function<std::vector<Kernels>(Backend, Move, std::span<const Precision>)> kernels;
  /// Why `kernels` cannot serve Backend::cuda; empty if it can.
  std::string without_cuda;
  /// Of a caller's own file that nvcc compiled: a kernel from it, to find whether a GPU can load its code.
  const void* linked_kernel = nullptr;
  /// A caller who names no move has been promised the evidence by tempering, which needs no normalised prior.
  bool allows_ordinates = true;
  /// Such a job is seldom small, and describing it on the CPU to find out would take much memory.
  bool has_large_data = false;
  /// Short texts for the data and the model, by name, which a resumed run must match. May be empty.
  std::function<Run::Texts()> inputs;
  /// Called before `describe` with Description::is_compiled of the run that this one resumes or joins. May be
  /// empty.
  std::function<void(bool)> follow;
  /// The command line that asked for the run, if one did.
  std::vector<std::string> command;
};

/// `make` is a generic function of a real number, whose type is the kernels' precision.
template <class Make>
std::vector<Kernels> instantiate(std::span<const Precision> precisions, Make make) {
  std::vector<Kernels> kernels;
  for (const Precision precision : precisions)
    kernels.push_back(precision == Precision::float32 ? make(0.0F) : make(0.0));
  return kernels;
}

/// Of the values, so it is the same however a file was saved.
std::string fingerprint_of(const Table& table);
std::string fingerprint_of(const Data& data);

/// Warms up, samples and judges. Time spent in `describe` and `kernels` counts as compile time.
Fit run(const Program& program, const Options& options);

Optimum anneal(const Program& program, const Options& options);

}  // namespace mc::detail
