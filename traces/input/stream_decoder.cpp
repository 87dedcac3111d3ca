// gzip, bzip2 and xz are decoded by the filters of Boost.Iostreams, and zstd by libzstd.
//
// The filters are driven one step at a time, and not through a `filtering_istream`. A filter's
// `read` throws away its count of good bytes when it meets a fault, and its private input buffer
// hides the fault's offset. A step reports both, and writes straight into the parser's buffer.
#include <strata/traces/input/stream_decoder.hpp>

#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <new>

namespace strata {
namespace {

namespace io = boost::iostreams;

/// A stream may ask for a dictionary of up to 2 GiB, as `zstd --long=31` does.
constexpr int largest_window_bits = 31;

/// Adapts a step over Boost's pairs of pointers to a step over spans.
class FilterDecoder : public StreamDecoder {
public:
    Step step(Bytes in, std::span<std::uint8_t> out) final {
        const char* next_in = as_text(in).data();
        const char* const in_end = next_in + in.size();
        char* next_out = reinterpret_cast<char*>(out.data());
        char* const out_end = next_out + out.size();
        const Status status = advance(next_in, in_end, next_out, out_end);
        return {static_cast<std::size_t>(in_end - next_in),
                static_cast<std::size_t>(out_end - next_out), status};
    }

private:
    /// Boost moves `in` and `out` past the bytes that it used before it throws for a fault.
    virtual Status advance(const char*& in, const char* in_end, char*& out, char* out_end) = 0;
};

/// Boost's `gzip_decompressor` offers no step, never checks the length in a stream's trailer, and
/// refuses zeros after a stream. So its zlib filter is used, with zlib reading the gzip framing.
class GzipDecoder final : public FilterDecoder {
    Status advance(const char*& in, const char* in_end, char*& out, char* out_end) override {
        try {
            return zlib_.filter().filter(in, in_end, out, out_end, false) ? Status::running
                                                                          : Status::finished;
        } catch (const io::zlib_error& error) {
            // A "buffer error" only says that the input has run out.
            return error.error() == io::zlib::buf_error ? Status::running : Status::corrupt;
        }
    }

    static constexpr int gzip_framing = 16; // added to the window bits, as zlib.h describes
    io::zlib_decompressor zlib_{io::zlib_params(io::zlib::default_compression, io::zlib::deflated,
                                                io::zlib::default_window_bits + gzip_framing)};
};

/// The step of Boost's `bzip2_decompressor` runs on from one stream into the next, and so takes
/// padding for corruption. This decoder uses that filter's base class, which stops at a stream's
/// end.
class Bzip2Decoder final : public FilterDecoder, private io::detail::bzip2_base {
public:
    Bzip2Decoder() : bzip2_base(io::bzip2_params(io::bzip2::default_small)) {
        init(false, allocator_);
    }
    ~Bzip2Decoder() override { end(false, std::nothrow); }

private:
    Status advance(const char*& in, const char* in_end, char*& out, char* out_end) override {
        before(in, in_end, out, out_end);
        const int code = decompress();
        after(in, out);
        if (code == io::bzip2::stream_end) {
            return Status::finished;
        }
        return code == io::bzip2::ok ? Status::running : Status::corrupt;
    }

    io::detail::bzip2_allocator<std::allocator<char>> allocator_;
};

/// Boost's `lzma_decompressor` has two settings that cannot be changed. It may use only 100 MiB,
/// which refuses files with a large dictionary, and it joins streams itself, which allows padding
/// only in multiples of four bytes. So its liblzma stream is set up again with our own settings.
class XzDecoder final : public FilterDecoder, private io::detail::lzma_decompressor_impl<> {
public:
    XzDecoder() {
        if (lzma_stream_decoder(static_cast<lzma_stream*>(stream()),
                                std::uint64_t{1} << largest_window_bits, 0) != LZMA_OK) {
            throw std::bad_alloc();
        }
    }

private:
    Status advance(const char*& in, const char* in_end, char*& out, char* out_end) override {
        try {
            return filter(in, in_end, out, out_end, false) ? Status::running : Status::finished;
        } catch (const io::lzma_error& error) {
            if (error.error() == LZMA_MEMLIMIT_ERROR) {
                return Status::too_large;
            }
            return error.error() == io::lzma::buf_error ? Status::running : Status::corrupt;
        } catch (const std::bad_alloc&) {
            return Status::too_large;
        }
    }
};

class ZstdDecoder final : public StreamDecoder {
public:
    ZstdDecoder() {
        if (context_ == nullptr) {
            throw std::bad_alloc();
        }
        ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, largest_window_bits);
    }
    ~ZstdDecoder() override { ZSTD_freeDCtx(context_); }

    Step step(Bytes in, std::span<std::uint8_t> out) override {
        ZSTD_inBuffer from{in.data(), in.size(), 0};
        ZSTD_outBuffer to{out.data(), out.size(), 0};
        const std::size_t code = ZSTD_decompressStream(context_, &to, &from);
        return {from.size - from.pos, to.size - to.pos, status_of(code)};
    }

private:
    static Status status_of(std::size_t code) {
        switch (ZSTD_getErrorCode(code)) {
        case ZSTD_error_no_error:
            return code == 0 ? Status::finished : Status::running;
        case ZSTD_error_frameParameter_windowTooLarge:
        case ZSTD_error_memory_allocation:
            return Status::too_large;
        default:
            return Status::corrupt;
        }
    }

    ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

} // namespace

std::unique_ptr<StreamDecoder> make_gzip_decoder() {
    return std::make_unique<GzipDecoder>();
}

std::unique_ptr<StreamDecoder> make_bzip2_decoder() {
    return std::make_unique<Bzip2Decoder>();
}

std::unique_ptr<StreamDecoder> make_xz_decoder() {
    return std::make_unique<XzDecoder>();
}

std::unique_ptr<StreamDecoder> make_zstd_decoder() {
    return std::make_unique<ZstdDecoder>();
}

} // namespace strata
