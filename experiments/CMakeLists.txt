file(GLOB sources CONFIGURE_DEPENDS *.cpp compare/*.cpp data/*.cpp models/*.cpp observers/*.cpp
     results/*.cpp runs/*.cpp sweep/*.cpp)
strata_library(${sources})
strata_policy_table(strata_experiments FOLDER models/kinds
                    HEADER strata/experiments/models/prepared_model.hpp
                    TYPE ModelKind SPACE models SUFFIX kind FUNCTION model_kinds)
target_link_libraries(strata_experiments PUBLIC strata_system
                      PRIVATE ${CMAKE_DL_LIBS} $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_definitions(strata_experiments PRIVATE STRATA_VERSION="${PROJECT_VERSION}")
strata_optimise_lightly(strata_experiments sweep/fingerprints.cpp)
