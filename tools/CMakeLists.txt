strata_library(
  commands/branch.cpp commands/cache.cpp commands/list.cpp commands/options.cpp commands/run.cpp
  commands/study_command.cpp commands/trace.cpp dinero/command.cpp dinero/options.cpp
  dinero/report.cpp output/output_file.cpp output/progress.cpp output/result.cpp output/table.cpp
  views/cache_summary.cpp views/curve.cpp views/dump.cpp views/explanation.cpp views/konata.cpp
  views/listing.cpp views/profile.cpp views/stage_file.cpp views/stalls.cpp views/summary.cpp
  views/timeline.cpp)
target_link_libraries(strata_tools PUBLIC strata_system PRIVATE nlohmann_json::nlohmann_json)
set_source_files_properties(output/result.cpp PROPERTIES
                            COMPILE_DEFINITIONS STRATA_VERSION="${PROJECT_VERSION}")

add_executable(strata main.cpp large_pages.cpp)
target_link_libraries(strata PRIVATE strata_tools CLI11::CLI11)
if(TARGET strata_recorder)
  add_dependencies(strata strata_recorder)
endif()
set_target_properties(strata PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
