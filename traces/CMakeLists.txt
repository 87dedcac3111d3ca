strata_library(
  census.cpp champsim_reader.cpp code_map.cpp csv_reader.cpp number_list.cpp records.cpp
  reference_view.cpp trace.cpp
  input/decompress.cpp input/file_source.cpp input/input.cpp input/line_ends.cpp
  input/tar.cpp input/text_reader.cpp
  native/frame_decoder.cpp native/frame_encoder.cpp native/native_writer.cpp native/notes.cpp
  native/reference_frame.cpp writer.cpp writers/champsim_writer.cpp writers/text_writers.cpp)
strata_policy_table(strata_traces FOLDER formats HEADER strata/traces/format.hpp
                    TYPE TraceFormat SPACE formats SUFFIX format FUNCTION trace_formats)
target_link_libraries(strata_traces PUBLIC strata_kernel
                      PRIVATE ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA zstd::libzstd_shared)
