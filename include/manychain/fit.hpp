// The result of a run: the table, the stored draws, the verdict, and how it was run.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <utility>

#include <manychain/draws.hpp>
#include <manychain/error.hpp>
#include <manychain/options.hpp>
#include <manychain/run.hpp>
#include <manychain/summary.hpp>
#include <manychain/trace.hpp>

namespace mc {

namespace detail {
struct Inputs;
}  // namespace detail

class Fit {
 public:
  /// For the library itself.
  Fit(Run run, Summary summary, Draws draws, DeviceDraws device_draws = {}, Trace trace = {},
      std::shared_ptr<const detail::Inputs> inputs = {})
      : run_(std::move(run)),
        summary_(std::move(summary)),
        draws_(std::move(draws)),
        device_draws_(std::move(device_draws)),
        trace_(std::move(trace)),
        inputs_(std::move(inputs)) {}

  const Run& run() const { return run_; }
  const Summary& summary() const { return summary_; }
  /// Empty under Options::keep_on_device.
  const Draws& draws() const { return draws_; }
  /// Empty without Options::keep_on_device.
  const DeviceDraws& device_draws() const { return device_draws_; }
  const Trace& trace() const { return trace_; }
  /// For the library itself.
  const std::shared_ptr<const detail::Inputs>& inputs() const { return inputs_; }

  bool converged() const { return run_.warnings.empty(); }
  /// The verdict in words. A failing one says why, and what to try.
  std::string verdict() const;

  /// Writes the run's files, as docs/files.md describes them. A failure leaves an earlier run as it was.
  void write(const std::filesystem::path& folder, const WriteOptions& options = {}) const;

 private:
  Run run_;
  Summary summary_;
  Draws draws_;
  DeviceDraws device_draws_;
  Trace trace_;
  std::shared_ptr<const detail::Inputs> inputs_;
};

/// A run ended, but Options::output could not take it. Here are its results.
struct WriteError : RunError {
  WriteError(const std::string& cause, Fit result)
      : RunError(cause), fit(std::make_shared<const Fit>(std::move(result))) {}
  std::shared_ptr<const Fit> fit;
};

/// Reads what Fit::write wrote, in any format. Throws InputError if it is not a whole run.
Fit read_fit(const std::filesystem::path& folder);

}  // namespace mc
