file(GLOB sources CONFIGURE_DEPENDS *.cpp input/*.cpp native/*.cpp parsers/*.cpp tables/*.cpp
     writers/*.cpp)
strata_library(${sources})
strata_policy_table(strata_traces FOLDER formats HEADER strata/traces/format.hpp
                    TYPE TraceFormat SPACE formats SUFFIX format FUNCTION trace_formats)
target_link_libraries(strata_traces PUBLIC strata_kernel
                      PRIVATE ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA zstd::libzstd_shared)
