# Chooses the GPU architectures to compile for, from those that the toolkit has and the GPUs that are present.

# Sets `result` to the toolkit's architectures, oldest first. Below 7.0, the threads of a warp cannot wait for one
# another after loops of different lengths, as the kernels' do.
function(manychain_toolkit_architectures result)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE known COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[0-9]+" known "${known}")
  list(REMOVE_DUPLICATES known)
  list(FILTER known EXCLUDE REGEX "^[1-6].$")
  list(SORT known COMPARE NATURAL)
  set(${result} ${known} PARENT_SCOPE)
endfunction()

# Sets `served` to an architecture of `known` for each GPU, and `unserved` to the capabilities of those that are older
# than all. A plain number also embeds PTX, so a GPU that is newer than the toolkit gets the newest.
function(manychain_present_architectures known served unserved)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
    OUTPUT_VARIABLE capabilities RESULT_VARIABLE failed ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+\\.[0-9]" capabilities "${capabilities}")
  if(failed OR NOT capabilities)
    set(capabilities 7.5)
  endif()
  set(chosen "")
  set(too_old "")
  foreach(capability IN LISTS capabilities)
    string(REPLACE "." "" number ${capability})
    set(best "")
    foreach(architecture IN LISTS known)
      if(architecture LESS_EQUAL number)
        set(best ${architecture})
      endif()
    endforeach()
    if(best)
      list(APPEND chosen ${best})
    else()
      list(APPEND too_old ${capability})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES chosen)
  list(REMOVE_DUPLICATES too_old)
  list(JOIN too_old " and " too_old)
  set(${served} "${chosen}" PARENT_SCOPE)
  set(${unserved} "${too_old}" PARENT_SCOPE)
endfunction()

# Sets `result` to nvcc's flags for each major architecture, and for 8.6 and 8.9, which are most of the cards on
# desks and whose arithmetic differs from 8.0's. All are assembled from the PTX of the oldest, which is the one
# that the tests interpret, and the one that a later GPU's driver compiles.
function(manychain_flags_for_all_gpus result)
  set(known ${MANYCHAIN_TOOLKIT_ARCHITECTURES})
  list(GET known 0 oldest)
  list(FILTER known INCLUDE REGEX "^(${oldest}|75|86|89)$|0$")
  list(TRANSFORM known PREPEND sm_)
  list(JOIN known "," codes)
  set(${result} "--generate-code=arch=compute_${oldest},code=[compute_${oldest},${codes}]" -Xfatbin=-compress-all
    PARENT_SCOPE)
endfunction()
