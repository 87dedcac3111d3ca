file(GLOB sources CONFIGURE_DEPENDS *.cpp branch/*.cpp fast/*.cpp)
strata_library(${sources})
strata_policy_table(strata_cpu FOLDER predictors HEADER strata/cpu/branch/predictor.hpp
                    TYPE PredictorPolicy SPACE predictors SUFFIX policy FUNCTION predictor_policies)
# Packing the stages' scalar state into vectors only adds moves.
set_source_files_properties(fast/fast_core.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)
target_link_libraries(strata_cpu PUBLIC strata_memory)
