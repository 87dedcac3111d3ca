# A released header that has moved leaves a forwarding one at its old name. They are written here,
# into the folder `forwarding_headers`, so that Strata's own code cannot include them.
set(forwarding_headers "${PROJECT_BINARY_DIR}/forwarding")
set(moved_headers "")

function(strata_moved_header old new)
  file(CONFIGURE OUTPUT "${forwarding_headers}/strata/${old}" @ONLY CONTENT [[
/// The released name of a header that has moved.
#pragma once

#include <strata/@new@>
]])
  set(moved_headers ${moved_headers} ${new} PARENT_SCOPE)
endfunction()

strata_moved_header(memory/block_index.hpp memory/tags/block_index.hpp)
strata_moved_header(memory/byte_match.hpp memory/tags/byte_match.hpp)
strata_moved_header(memory/cache.hpp memory/cache/cache.hpp)
strata_moved_header(memory/cache_config.hpp memory/cache/cache_config.hpp)
strata_moved_header(memory/geometry.hpp memory/tags/geometry.hpp)
strata_moved_header(memory/prefetcher.hpp memory/prefetchers/prefetcher.hpp)
strata_moved_header(memory/preload.hpp memory/tags/preload.hpp)
strata_moved_header(memory/replacement.hpp memory/replacement/replacement.hpp)
strata_moved_header(memory/tag_store.hpp memory/tags/tag_store.hpp)
strata_moved_header(system/simulate.hpp experiments/simulate.hpp)
