// Files of CBOR (RFC 8949), with numbers in typed arrays (RFC 8746).
#pragma once

#include <functional>
#include <span>

#include "base/pending_file.hpp"
#include "files/json_fields.hpp"

namespace mc::detail {

/// In the narrowest type that loses nothing.
Json packed(std::span<const double> values);
/// Appends them.
void unpack(const Json& json, std::vector<double>& values);

void write_cbor(Json json, PendingFile& file);

struct DamagedCbor {};
/// Throws InputError with that way out, if the file is damaged, or `convert` throws DamagedCbor or
/// Json::exception.
void read_cbor(const std::filesystem::path& file, const std::function<void(const Json&)>& convert,
               const char* way_out);

}  // namespace mc::detail
