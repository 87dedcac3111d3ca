strata_library(
  entity.cpp error.cpp formula.cpp histogram.cpp matrix.cpp parallel.cpp parameters.cpp quantity.cpp
  random.cpp simulation.cpp snapshots.cpp special_functions.cpp statistics.cpp suggestion.cpp
  analysis/averaged_run.cpp analysis/batches.cpp analysis/estimation.cpp analysis/experiment.cpp
  analysis/fitting.cpp analysis/goodness.cpp analysis/measures.cpp analysis/model.cpp
  analysis/quantiles.cpp analysis/replication.cpp
  process/container.cpp process/process.cpp process/resource.cpp
  variates/call.cpp variates/continuous.cpp variates/discrete.cpp variates/distribution.cpp
  variates/generators.cpp variates/phases.cpp variates/sequences.cpp variates/stream.cpp
  variates/tails.cpp)
# Eigen and Boost.Math are slow to compile, so an edit to another file should not rebuild them.
set_source_files_properties(matrix.cpp special_functions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
find_path(MUPARSER_HEADERS muParserDLL.h REQUIRED)
target_include_directories(strata_kernel SYSTEM PRIVATE "${MUPARSER_HEADERS}")
target_link_libraries(strata_kernel PRIVATE Threads::Threads ${CMAKE_DL_LIBS}
                      $<BUILD_INTERFACE:Boost::headers> $<BUILD_INTERFACE:Eigen3::Eigen>)
target_sources(strata_kernel PRIVATE statistics/merge.cpp statistics/statistic.cpp)
