strata_library(replay.cpp)
target_link_libraries(strata_frontend PUBLIC strata_traces PRIVATE Threads::Threads)
