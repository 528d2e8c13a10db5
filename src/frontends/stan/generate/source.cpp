// Puts the routines together as a Target.
#include "frontends/stan/generate/source.hpp"

#include "frontends/stan/generate/printer.hpp"

namespace mc::detail::stan {

long GeneratedSource::offset_of(const Memory& array) {
  const auto [entry, is_new] = offsets_.try_emplace(array.contents.get());
  if (!is_new) return entry->second;
  for (const Memory* earlier : data)
    entry->second += earlier->kind == array.kind ? aligned_size(earlier->capacity) : 0;
  data.push_back(&array);
  return entry->second;
}

GeneratedSource::GeneratedSource(const Routines& routines, const GpuForms& forms) {
  const bool has_forms = forms.split.threads > 0 || forms.of_a_chunk;
  text = fmt::format(
      "#include <manychain/kernels/generated/{}>\n\nnamespace mc::detail {{\n\nstruct StanTarget : "
      "GeneratedData {{\n",
      has_forms ? "forms.cuh" : "target.hpp");
  const auto add_function = [&](const char* qualifier, const std::string& head,
                                const std::function<void()>& body) {
    text +=
        fmt::format("  template <Want want, class Lane>\n  {} Density<Lane> {} const {{\n", qualifier, head);
    body();
    text += "  }\n\n";
  };
  const std::string arguments =
      "(Array<Lane> position, Array<Lane> results, Array<Lane> workspace, Heat<Lane> heat";
  std::size_t index = 0;
  for (const auto& named : {std::pair("value_of", &routines.value),
                            {"gradient_of", &routines.gradient},
                            {"variables_of", &routines.report}}) {
    // A kernel has several copies of what it inlines, and each takes as long to compile.
    constexpr std::size_t most_inlined = 600;
    const Code& code = named.second->code;
    add_function(code.accesses(code.top).nodes > most_inlined ? "MC_OUTLINE" : "MC_CPU_OUTLINE",
                 named.first + arguments + ")", [&] { Printer(*named.second, *this).print(); });
    if (forms.split.threads == 0) continue;
    add_function(
        "__device__ __noinline__",
        std::string(named.first) + "_block(const SplitMemory<Lane>& memory, Lane* results, Heat<Lane> heat)",
        [&] { print_for_block(*named.second, forms.shared.at(index++), *this); });
  }
  if (forms.of_a_chunk)
    add_function("MC_DEVICE", "gradient_of_chunk" + arguments + ", int chunk)",
                 [&] { Printer(forms.of_a_chunk.value(), *this).print(); });
  text += R"(  template <Want want, class Lane>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace, Heat<Lane> heat = {}) const {
    if constexpr (want == Want::value) {
      return value_of<want>(position, gradient, workspace, heat);
    } else {
      return gradient_of<want>(position, gradient, workspace, heat);
    }
  }

  template <class Lane>
  MC_INLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
    variables_of<Want::gradient>(position, variables, workspace, Heat<Lane>());
  }
};

}  // namespace mc::detail
)";
}

}  // namespace mc::detail::stan
