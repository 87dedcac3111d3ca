// The filters of Boost.Iostreams are used without a `filtering_ostream`. Its destructor would end
// the stream even after a failure, so that a partial trace would pass for a whole one.
#include <strata/traces/writers/compressor.hpp>

#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>

namespace strata {
namespace {

namespace io = boost::iostreams;

/// A `Compressor::Sink` in the form of a Boost.Iostreams device.
struct SinkDevice {
    using char_type = char;
    using category = io::sink_tag;

    std::streamsize write(const char* bytes, std::streamsize count) const {
        sink({bytes, static_cast<std::size_t>(count)});
        return count;
    }

    Compressor::Sink sink;
};

template <class Filter>
class FilterCompressor final : public Compressor {
public:
    FilterCompressor(const Filter& filter, Sink sink) : filter_(filter), device_{std::move(sink)} {}

    // A filter takes all of the bytes, since the device never blocks.
    void write(std::string_view bytes) override {
        filter_.write(device_, bytes.data(), std::ssize(bytes));
    }

    void finish() override { filter_.close(device_, std::ios::out); }

private:
    Filter filter_;
    SinkDevice device_;
};

template <class Filter>
std::unique_ptr<Compressor> compressor_with(const Filter& filter, Compressor::Sink sink) {
    return std::make_unique<FilterCompressor<Filter>>(filter, std::move(sink));
}

} // namespace

std::unique_ptr<Compressor> make_compressor(std::string_view file_name, Compressor::Sink sink) {
    constexpr std::uint32_t xz_level = 6; // Boost's own default is 2
    if (file_name.ends_with(".gz")) {
        return compressor_with(io::gzip_compressor(), std::move(sink));
    }
    if (file_name.ends_with(".bz2")) {
        return compressor_with(io::bzip2_compressor(), std::move(sink));
    }
    if (file_name.ends_with(".xz")) {
        return compressor_with(io::lzma_compressor(io::lzma_params(xz_level)), std::move(sink));
    }
    return nullptr;
}

} // namespace strata
