// The module manychain._native: its exceptions, its options and its devices.
#include <dlfcn.h>

#include <manychain/devices.hpp>

#include "base/library_file.hpp"
#include "base/terminal_text.hpp"
#include "cli/usage.hpp"
#include "native.hpp"

namespace mc::python {
namespace {

/// A message may quote a file's bytes, which need not be UTF-8.
template <class Error>
void bind_error(nb::module_& module, const char* name, PyObject* base, const char* doc) {
  PyObject* const type =
      PyErr_NewExceptionWithDoc((std::string("manychain.") + name).c_str(), doc, base, nullptr);
  module.attr(name) = nb::handle(type);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* raised) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Error& error) {
          PyErr_SetString(static_cast<PyObject*>(raised), detail::printable_lines(error.what()).c_str());
        }
      },
      type);
}

nb::list options_of(const std::string& command) {
  nb::list rows;
  for (const cli::Usage& usage : cli::whole_usage().commands) {
    if (usage.name != command) continue;
    for (const cli::Usage::Option& option : usage.options)
      rows.append(nb::make_tuple(option.name, option.kind, option.help, option.repeats));
  }
  return rows;
}

nb::list device_rows() {
  nb::list rows;
  for (const DeviceInfo& device : devices()) {
    rows.append(nb::make_tuple(std::string(name(device.backend)), device.usable, device.index, device.name,
                               device.description));
  }
  return rows;
}

}  // namespace

cli::Request parsed(const Words& words) {
  std::vector<const char*> arguments{"manychain"};
  for (const std::string& word : words) arguments.push_back(word.c_str());
  return cli::parse_arguments(static_cast<int>(arguments.size()), arguments.data());
}

}  // namespace mc::python

NB_MODULE(_native, module) {
  using namespace mc::python;
  // Python keeps an extension's libraries private, and a compiled model must find ours.
  ::dlopen(mc::detail::library_file().c_str(), RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
  nb::set_leak_warnings(false);  // a notebook's or a traceback's objects outlive the module
  module.attr("version") = MANYCHAIN_VERSION;
  bind_error<mc::InputError>(module, "InputError", PyExc_ValueError,
                             "The data, the model or an option cannot be used.");
  bind_error<mc::RunError>(module, "RunError", PyExc_RuntimeError, "A run that had started could not go on.");
  bind_error<mc::Cancelled>(module, "Cancelled", PyExc_Exception, "The progress function stopped the run.");
  module.def("options", options_of);
  module.def("devices", device_rows);
  bind_inputs(module);
  bind_functions(module);
  bind_results(module);
  bind_runs(module);
  bind_analyses(module);
}
