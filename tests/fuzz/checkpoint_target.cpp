// A checkpoint's records, behind a checksum that is made to fit, read into each kind of value that a run
// keeps.
#include "archive/checkpointer.hpp"
#include "fuzz/targets.hpp"

namespace mc::fuzz {
namespace {

struct Kept {
  enum class Stage { first, second };

  std::vector<std::string> command;
  std::vector<std::pair<std::string, std::optional<double>>> facts;
  std::deque<std::vector<double>> rounds;
  std::uint64_t seed = 0;
  int count = 0;
  bool flag = false;
  Stage stage = Stage::first;

  void persist(detail::Archive& archive) {
    archive("command", command), archive("facts", facts), archive("rounds", rounds), archive("seed", seed);
    archive("count", count), archive("flag", flag), archive("stage", stage);
  }
};

/// Resumes from the bytes, and gives the next checkpoint.
std::string resumed_and_saved(std::string_view bytes) {
  detail::Checkpointer checkpointer;
  checkpointer.resume_from(std::make_shared<detail::Archive>(bytes, "the input"));
  Kept kept;
  std::vector<double> grid(2);
  const detail::Checkpointer::Scope outer(&checkpointer, "run",
                                          [&](detail::Archive& archive) { kept.persist(archive); });
  const detail::Checkpointer::Scope inner(&checkpointer, "sampling",
                                          [&](detail::Archive& archive) { archive.numbers("grid", grid); });
  std::string saved;
  detail::Archive archive([&](std::string_view more) { saved += more; });
  checkpointer.save(archive);
  archive.finish();
  return saved;
}

}  // namespace

void checkpoint(std::string_view bytes) {
  const std::uint32_t checksum = detail::checksum_of(bytes);
  const std::string saved =
      resumed_and_saved(std::string(bytes).append(detail::bytes_of(std::span(&checksum, 1))));
  require(resumed_and_saved(saved) == saved, "resuming changes nothing");
}

}  // namespace mc::fuzz
