strata_library(replay.cpp synthetic/instruction_mix.cpp synthetic/patterns.cpp)
target_link_libraries(strata_frontend PUBLIC strata_traces PRIVATE Threads::Threads)
