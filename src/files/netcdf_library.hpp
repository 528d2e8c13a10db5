// The netCDF library, loaded on first use: linking it would slow the start of every command.
#pragma once

#include <dlfcn.h>
#include <netcdf.h>

#include <atomic>
#include <cstdlib>
#include <filesystem>

#include "base/messages.hpp"

namespace mc::detail {

class NetcdfLibrary {
  static void* load() {
    const std::filesystem::path file = MANYCHAIN_NETCDF_FILE;
    void* handle = ::dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (handle == nullptr) handle = ::dlopen(file.filename().c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (handle != nullptr) return handle;
    refuse("--format netcdf needs the netCDF library: {}. Install it, or use csv or stan.", ::dlerror());
  }

  void* find(const char* name) const {
    if (void* function = ::dlsym(handle_, name)) return function;
    refuse("the netCDF library lacks {}. Install version 4, or use csv or stan.", name);
  }

  void* handle_ = load();  // never closed: HDF5 tidies up at exit

  /// HDF5's own exit handler crashes on a file that it could not close. Ours does the same work, for the sake
  /// of a caller's HDF5 files, unless that has happened. It is too late if the caller has used HDF5 already.
  NetcdfLibrary() {
    using Function = int (*)();
    const auto leave_exit_to_us = reinterpret_cast<Function>(::dlsym(handle_, "H5dont_atexit"));
    static const auto tidy_up = reinterpret_cast<Function>(::dlsym(handle_, "H5close"));
    if (leave_exit_to_us == nullptr || tidy_up == nullptr || leave_exit_to_us() < 0) return;
    std::atexit([] {
      if (!has_failed) tidy_up();
    });
  }

 public:
  static inline std::atomic<bool> has_failed = false;

  static const NetcdfLibrary& get() {
    static const NetcdfLibrary library;
    return library;
  }

#define MC_NETCDF_FUNCTION(name) \
  decltype(&nc_##name) name = reinterpret_cast<decltype(&nc_##name)>(find("nc_" #name))
  MC_NETCDF_FUNCTION(create);
  MC_NETCDF_FUNCTION(close);
  MC_NETCDF_FUNCTION(strerror);
  MC_NETCDF_FUNCTION(def_grp);
  MC_NETCDF_FUNCTION(def_dim);
  MC_NETCDF_FUNCTION(def_var);
  MC_NETCDF_FUNCTION(put_att_text);
  MC_NETCDF_FUNCTION(put_var_double);
  MC_NETCDF_FUNCTION(put_vara_double);
  MC_NETCDF_FUNCTION(put_var_string);
#undef MC_NETCDF_FUNCTION
};

}  // namespace mc::detail
