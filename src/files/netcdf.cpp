// Writes the groups of the draws, of the prior, and of the data beside the model.
#include "files/netcdf.hpp"

#ifdef MANYCHAIN_NETCDF_FILE

#include <cctype>
#include <deque>
#include <functional>
#include <mutex>
#include <numeric>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "base/workers.hpp"
#include "files/arrays.hpp"
#include "files/exported_rows.hpp"
#include "files/netcdf_library.hpp"

namespace mc::detail {
namespace {

void check_netcdf(int status) {
  if (status != NC_NOERR) {
    NetcdfLibrary::has_failed = true;
    fail_run("cannot write draws.nc: {}", NetcdfLibrary::get().strerror(status));
  }
}

/// A name starts with a letter, a digit or _, has no slash or final space, and fits in 256 bytes.
std::string netcdf_name(std::string_view variable) {
  constexpr std::size_t longest = NC_MAX_NAME - 32;  // leaves room for _dim_0
  std::string name = printable(variable);
  for (std::size_t width = longest; name.size() > longest; width /= 2) name = shortened(name, width);
  std::ranges::replace(name, '/', '_');
  const auto first = static_cast<unsigned char>(name.c_str()[0]);
  if (first < 0x80 && first != '_' && std::isalnum(first) == 0) name.insert(0, "_");
  if (name.back() == ' ') name.back() = '_';
  return name;
}

/// Values are written after all definitions, since each change between the two costs a pass over the file.
class NetcdfGroup {
 public:
  NetcdfGroup(int file, const char* name) {
    check_netcdf(library_.def_grp(file, name, &id_));
    attribute(NC_GLOBAL, "inference_library", "manychain");
    attribute(NC_GLOBAL, "inference_library_version", MANYCHAIN_VERSION);
  }
  NetcdfGroup(int file, const char* name, std::size_t chains, std::size_t draws) : NetcdfGroup(file, name) {
    // ArviZ counts these two from 0.
    sample_dimensions_ = {dimension("chain", chains, 0), dimension("draw", draws, 0)};
  }

  void attribute(int variable, const char* name, const std::string& text) const {
    check_netcdf(library_.put_att_text(id_, variable, name, text.size(), text.data()));
  }

  /// Gives a block's values, by chain, then by draw, and then by element.
  using Values = std::function<std::vector<double>(const DrawBlock&)>;

  int add(const std::string& name, nc_type type, const Values& values) {
    return define(name, type, sample_dimensions_, {}, values);
  }

  void add(const Draws& draws) {
    for (const VariableArray& array : arrays_of(draws.variables)) {
      const std::string name = claim_name(netcdf_name(array.name), taken_);
      std::vector<int> dimensions = sample_dimensions_;
      for (std::size_t axis = 0; axis < array.shape.size(); ++axis) {
        const std::string axis_name = fmt::format("{}_dim_{}", name, axis);
        dimensions.push_back(dimension(axis_name, array.shape[axis], 1, array.labels));
      }
      const int variable = define(
          name, NC_DOUBLE, dimensions, array.shape, [elements = array.elements](const DrawBlock& block) {
            std::vector<double> values;
            values.reserve(block.draws.chains * block.draws.draws * elements.size());
            for (std::size_t row = 0; row < block.draws.chains * block.draws.draws; ++row) {
              for (const std::size_t element : elements) values.push_back(block.draws[element].values[row]);
            }
            return values;
          });
      if (name != array.name) attribute(variable, "long_name", printable(array.name));
    }
  }

  /// The group's one variable, with a last dimension of rows. `values` lie in that order.
  void write_rows(const std::string& label, std::size_t rows, const std::vector<double>& values) {
    const std::string name = claim_name(netcdf_name(label), taken_);
    sample_dimensions_.push_back(dimension(name + "_dim_0", rows, 1));
    const int variable = declare(name, NC_DOUBLE, sample_dimensions_);
    write_coordinates();
    check_netcdf(library_.put_var_double(id_, variable, values.data()));
  }

  void write_coordinates() const {
    for (const auto& put : puts_) check_netcdf(put());
  }
  void write(const DrawBlock& block) const {
    for (const auto& put : block_puts_) check_netcdf(put(block));
  }

 private:
  int declare(const std::string& name, nc_type type, const std::vector<int>& dimensions) const {
    int variable = 0;
    check_netcdf(
        library_.def_var(id_, name.c_str(), type, std::ssize(dimensions), dimensions.data(), &variable));
    return variable;
  }

  int define(const std::string& name, nc_type type, const std::vector<int>& dimensions,
             const std::vector<std::size_t>& shape, const Values& values) {
    const int variable = declare(name, type, dimensions);
    block_puts_.emplace_back([this, variable, shape, values](const DrawBlock& block) {
      std::vector<std::size_t> start{block.first_chain, block.first_draw};
      std::vector<std::size_t> count{block.draws.chains, block.draws.draws};
      count.insert(count.end(), shape.begin(), shape.end());
      start.resize(count.size());
      const std::vector<double> all = values(block);
      return all.empty() ? NC_NOERR
                         : library_.put_vara_double(id_, variable, start.data(), count.data(), all.data());
    });
    return variable;
  }

  /// With its coordinates: the labels, or else a count from `first`.
  int dimension(const std::string& wanted, std::size_t size, double first,
                std::vector<std::string> labels = {}) {
    const std::string name = claim_name(wanted, taken_);
    int id = 0;
    check_netcdf(library_.def_dim(id_, name.c_str(), size, &id));
    if (labels.empty()) {
      puts_.emplace_back([this, size, first, variable = declare(name, NC_INT64, {id})] {
        std::vector<double> counts(size);
        std::iota(counts.begin(), counts.end(), first);
        return size == 0 ? NC_NOERR : library_.put_var_double(id_, variable, counts.data());
      });
      return id;
    }
    for (std::string& label : labels) label = printable(label);
    puts_.emplace_back([this, labels, variable = declare(name, NC_STRING, {id})] {
      std::vector<const char*> texts;
      texts.reserve(labels.size());
      for (const std::string& label : labels) texts.push_back(label.c_str());
      return library_.put_var_string(id_, variable, texts.data());
    });
    return id;
  }

  const NetcdfLibrary& library_ = NetcdfLibrary::get();
  int id_ = 0;
  std::vector<int> sample_dimensions_;
  std::set<std::string> taken_;
  std::vector<std::function<int()>> puts_;
  std::vector<std::function<int(const DrawBlock&)>> block_puts_;
};

void add_statistics(const Fit& fit, NetcdfGroup& group) {
  for (const auto& [ours, theirs] : {std::pair{"log_density", "lp"}, {"acceptance", "acceptance_rate"}}) {
    if (!whole_of(fit).statistic(ours)) continue;
    group.add(theirs, NC_DOUBLE, [name = ours](const DrawBlock& block) {
      const std::span values = block.statistic(name).value().values;
      return std::vector(values.begin(), values.end());
    });
  }
  if (whole_of(fit).statistic("diverged")) {
    const int variable = group.add("diverging", NC_BYTE, [](const DrawBlock& block) {
      const std::span values = block.statistic("diverged").value().values;
      std::vector<double> flags;
      for (const double value : values) flags.push_back(value > 0 ? 1 : 0);
      return flags;
    });
    group.attribute(variable, "dtype", "bool");  // xarray's way, since netCDF has no such type
  }
  group.add("step_size", NC_DOUBLE, [&fit](const DrawBlock& block) {
    return std::vector(block.draws.chains * block.draws.draws, fit.run().step_size);
  });
}

void write_rows(const Fit& fit, const DrawBlocks& all, int file) {
  const ExportedRows exported = exported_rows(fit, all);
  const Observed& observed = exported.observed;
  if (!observed.values.empty())
    NetcdfGroup(file, "observed_data").write_rows(observed.name, observed.values.size(), observed.values);
  for (const auto& [group, source] : {std::pair("log_likelihood", &observed.log_likelihoods),
                                      {"posterior_predictive", &observed.replicates}}) {
    if (!*source) continue;
    const RowSource& rows = **source;
    std::vector<double> values(rows.rows * rows.draws);
    try {
      rows.for_each_row(std::clamp(fit.run().threads, 1, usable_cores()),
                        [&](std::size_t row, std::span<double> own) {
                          for (std::size_t draw = 0; draw < own.size(); ++draw)
                            values[draw * rows.rows + row] = own[draw];
                        });
    } catch (const InputError&) {
      continue;  // `loo` says why
    }
    NetcdfGroup(file, group, exported.draws->chains, exported.draws->draws)
        .write_rows(rows.rows == observed.values.size() ? observed.name : "log_lik", rows.rows, values);
  }
}

void write_groups(const Fit& fit, const DrawBlocks& all, int file) {
  const Draws& prior = fit.trace().prior;
  std::deque<NetcdfGroup> groups;
  groups.emplace_back(file, "posterior", all.chains, all.draws).add(fit.draws());
  add_statistics(fit, groups.emplace_back(file, "sample_stats", all.chains, all.draws));
  if (!prior.values.empty()) groups.emplace_back(file, "prior", prior.chains, prior.draws).add(prior);
  for (const NetcdfGroup& group : groups) group.write_coordinates();
  all.for_each([&](const DrawBlock& block) {
    groups[0].write(block);
    groups[1].write(block);
  });
  if (!prior.values.empty()) groups[2].write({prior, {}});
  write_rows(fit, all, file);
}

}  // namespace

void require_netcdf() { NetcdfLibrary::get(); }

void write_netcdf(const Fit& fit, const DrawBlocks& all, PendingFile& file) {
  static std::mutex turn;  // the library is not thread-safe
  const std::lock_guard lock(turn);
  const NetcdfLibrary& library = NetcdfLibrary::get();
  file.close();
  int id = 0;
  // The library would take some relative paths for addresses.
  check_netcdf(
      library.create(std::filesystem::canonical(file.temporary()).c_str(), NC_NETCDF4 | NC_CLOBBER, &id));
  try {
    write_groups(fit, all, id);
  } catch (...) {
    if (library.close(id) != NC_NOERR) NetcdfLibrary::has_failed = true;
    throw;
  }
  check_netcdf(library.close(id));
}

}  // namespace mc::detail

#else

void mc::detail::require_netcdf() {
  refuse(
      "this build has no --format netcdf. Install the netCDF library (libnetcdf-dev) and build again, or use "
      "csv or stan.");
}

void mc::detail::write_netcdf(const Fit& /*fit*/, const DrawBlocks& /*all*/, PendingFile& /*file*/) {
  require_netcdf();
}

#endif
