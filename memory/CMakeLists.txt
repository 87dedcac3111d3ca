file(GLOB sources CONFIGURE_DEPENDS cache/*.cpp counting/*.cpp dram/*.cpp hierarchy/*.cpp tags/*.cpp
     translation/*.cpp)
strata_library(${sources})
strata_policy_table(strata_memory FOLDER prefetchers HEADER strata/memory/prefetchers/prefetcher.hpp
                    TYPE PrefetcherPolicy SPACE prefetchers SUFFIX policy
                    FUNCTION prefetcher_policies)
strata_policy_table(strata_memory FOLDER replacement HEADER strata/memory/replacement/replacement.hpp
                    TYPE ReplacementPolicy SPACE replacement SUFFIX policy
                    FUNCTION replacement_policies)
target_link_libraries(strata_memory PUBLIC strata_traces)
