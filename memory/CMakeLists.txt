strata_library(
  cache.cpp dram.cpp geometry.cpp hierarchy.cpp hierarchy_config.cpp port.cpp tag_store.cpp
  translation/page_table.cpp translation/walker.cpp)
strata_policy_table(strata_memory FOLDER replacement HEADER strata/memory/replacement.hpp
                    TYPE ReplacementPolicy SPACE replacement SUFFIX policy
                    FUNCTION replacement_policies)
target_link_libraries(strata_memory PUBLIC strata_traces)
