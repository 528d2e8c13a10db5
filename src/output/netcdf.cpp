// Writes the groups posterior, sample_stats and prior, each with the dimensions chain and draw.
#include "output/netcdf.hpp"

#include <manychain/error.hpp>

#ifdef MANYCHAIN_NETCDF_FILE

#include <cctype>
#include <deque>
#include <functional>
#include <mutex>
#include <numeric>

#include "output/arrays.hpp"
#include "output/netcdf_library.hpp"
#include "output/text.hpp"

namespace mc::detail {
namespace {

void check_netcdf(int status) {
  if (status != NC_NOERR) {
    throw RunError(fmt::format("cannot write draws.nc: {}", NetcdfLibrary::get().strerror(status)));
  }
}

/// A name starts with a letter, a digit or _, has no slash or final space, and fits in 256 bytes.
std::string netcdf_name(std::string_view variable) {
  constexpr std::size_t longest = NC_MAX_NAME - 32;  // leaves room for _dim_0
  std::string name = printable(variable);
  for (std::size_t width = longest; name.size() > longest; width /= 2) name = shortened(name, width);
  std::replace(name.begin(), name.end(), '/', '_');
  const auto first = static_cast<unsigned char>(name.c_str()[0]);
  if (first < 0x80 && first != '_' && std::isalnum(first) == 0) name.insert(0, "_");
  if (name.back() == ' ') name.back() = '_';
  return name;
}

/// Values are written after all definitions, since each change between the two costs a pass over the file.
class NetcdfGroup {
 public:
  NetcdfGroup(int file, const char* name, std::size_t chains, std::size_t draws) {
    check_netcdf(library_.def_grp(file, name, &id_));
    attribute(NC_GLOBAL, "inference_library", "manychain");
    attribute(NC_GLOBAL, "inference_library_version", MANYCHAIN_VERSION);
    // ArviZ counts these two from 0.
    sample_dimensions_ = {dimension("chain", chains, 0), dimension("draw", draws, 0)};
  }

  void attribute(int variable, const char* name, const std::string& text) const {
    check_netcdf(library_.put_att_text(id_, variable, name, text.size(), text.data()));
  }

  /// A value for each chain and draw.
  int add(const std::string& name, nc_type type, const std::function<std::vector<double>()>& values) {
    return define(name, type, sample_dimensions_, values);
  }

  void add(const Draws& draws) {
    for (const VariableArray& array : arrays_of(draws.variables)) {
      const std::string name = claim_name(netcdf_name(array.name), taken_);
      std::vector<int> dimensions = sample_dimensions_;
      for (std::size_t axis = 0; axis < array.shape.size(); ++axis) {
        const std::string axis_name = fmt::format("{}_dim_{}", name, axis);
        dimensions.push_back(dimension(axis_name, array.shape[axis], 1, array.labels));
      }
      const int variable = define(name, NC_DOUBLE, dimensions, [&draws, elements = array.elements] {
        std::vector<double> values;
        values.reserve(draws.chains * draws.draws * elements.size());
        for (std::size_t row = 0; row < draws.chains * draws.draws; ++row) {
          for (const std::size_t element : elements) values.push_back(draws[element].values[row]);
        }
        return values;
      });
      if (name != array.name) attribute(variable, "long_name", printable(array.name));
    }
  }

  void write() const {
    for (const auto& put : puts_) check_netcdf(put());
  }

 private:
  int declare(const std::string& name, nc_type type, const std::vector<int>& dimensions) const {
    int variable = 0;
    check_netcdf(
        library_.def_var(id_, name.c_str(), type, std::ssize(dimensions), dimensions.data(), &variable));
    return variable;
  }

  int define(const std::string& name, nc_type type, const std::vector<int>& dimensions,
             const std::function<std::vector<double>()>& values) {
    const int variable = declare(name, type, dimensions);
    puts_.emplace_back([this, variable, values] {
      const std::vector<double> all = values();
      return all.empty() ? NC_NOERR : library_.put_var_double(id_, variable, all.data());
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
      define(name, NC_INT64, {id}, [=] {
        std::vector<double> counts(size);
        std::iota(counts.begin(), counts.end(), first);
        return counts;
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
};

void add_statistics(const Fit& fit, NetcdfGroup& group) {
  for (const auto& [ours, theirs] : {std::pair{"log_density", "lp"}, {"acceptance", "acceptance_rate"}}) {
    if (const std::optional<Series> series = statistic(fit, ours)) {
      group.add(theirs, NC_DOUBLE,
                [values = series->values] { return std::vector(values.begin(), values.end()); });
    }
  }
  if (const std::optional<Series> series = statistic(fit, "diverged")) {
    const int variable = group.add("diverging", NC_BYTE, [values = series->values] {
      std::vector<double> flags;
      for (const double value : values) flags.push_back(value > 0 ? 1 : 0);
      return flags;
    });
    group.attribute(variable, "dtype", "bool");  // xarray's way, since netCDF has no such type
  }
  group.add("step_size", NC_DOUBLE,
            [&fit] { return std::vector(fit.draws().chains * fit.draws().draws, fit.run().step_size); });
}

void write_groups(const Fit& fit, int file) {
  const Draws& draws = fit.draws();
  const Draws& prior = fit.trace().prior;
  std::deque<NetcdfGroup> groups;
  groups.emplace_back(file, "posterior", draws.chains, draws.draws).add(draws);
  add_statistics(fit, groups.emplace_back(file, "sample_stats", draws.chains, draws.draws));
  if (!prior.values.empty()) groups.emplace_back(file, "prior", prior.chains, prior.draws).add(prior);
  for (const NetcdfGroup& group : groups) group.write();
}

}  // namespace

void require_netcdf() { NetcdfLibrary::get(); }

void write_netcdf(const Fit& fit, PendingFile& file) {
  static std::mutex turn;  // the library is not thread-safe
  const std::lock_guard lock(turn);
  const NetcdfLibrary& library = NetcdfLibrary::get();
  file.close();
  int id = 0;
  // The library would take some relative paths for addresses.
  check_netcdf(
      library.create(std::filesystem::canonical(file.temporary()).c_str(), NC_NETCDF4 | NC_CLOBBER, &id));
  try {
    write_groups(fit, id);
  } catch (...) {
    library.close(id);
    throw;
  }
  check_netcdf(library.close(id));
}

}  // namespace mc::detail

#else

void mc::detail::require_netcdf() {
  throw InputError(
      "this build has no --format netcdf. Install the netCDF library (libnetcdf-dev) and build again, or use "
      "csv or stan.");
}

void mc::detail::write_netcdf(const Fit& /*fit*/, PendingFile& /*file*/) { require_netcdf(); }

#endif
