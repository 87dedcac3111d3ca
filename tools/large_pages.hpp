/// Puts the command's heap on the host's large pages.
#pragma once

namespace strata {

/// A simulated cache's tables are touched all over. On small pages the faults are most of the
/// start-up, and TLB misses much of the rest. Where it cannot be done, nothing changes.
void prefer_large_pages();

} // namespace strata
