#include <strata/traces/native/native_writer.hpp>
#include <strata/traces/writers/champsim_writer.hpp>
#include <strata/traces/writers/text_writers.hpp>

namespace strata {

std::vector<std::string> writable_formats() {
    return {"strata", "din", "xdin", "champsim", "csv"};
}

std::unique_ptr<TraceWriter> make_writer(std::string_view format, const StreamTraits& traits,
                                         TraceWriter::Sink sink) {
    if (format == "strata") {
        return std::make_unique<NativeWriter>(traits, std::move(sink));
    }
    if (format == "champsim") {
        return make_champsim_writer(traits, std::move(sink));
    }
    if (format == "csv") {
        return make_csv_writer(traits, std::move(sink));
    }
    return make_din_writer(traits, std::move(sink), format == "xdin");
}

} // namespace strata
