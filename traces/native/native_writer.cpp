#include <strata/traces/native/native_writer.hpp>
#include <strata/traces/native/notes.hpp>

#include <zstd.h>

#include <algorithm>
#include <new>

namespace strata {
namespace {

using native::Buffer;
using native::Chunk;

constexpr int compression_level = 12;

template <class Integer>
std::string_view little_endian(const Integer& value) {
    return {reinterpret_cast<const char*>(&value), sizeof value};
}

} // namespace

NativeWriter::NativeWriter(const StreamTraits& traits, Sink sink) : sink_(std::move(sink)) {
    put(native::signature);
    put(little_endian(native::version));
    const unsigned flags = (traits.has_origins ? native::has_origins_flag : 0) |
                           (traits.in_blocks ? native::in_blocks_flag : 0);
    put_chunk({static_cast<std::uint8_t>(Chunk::header), static_cast<std::uint8_t>(traits.kind),
               traits.registers.stack_pointer, traits.registers.instruction_pointer,
               static_cast<std::uint8_t>(flags)});
}

void NativeWriter::write(Records records) {
    for (std::size_t i = 0; records.instructions.empty() && i < records.size(); ++i) {
        references_.add(records.references[i]);
        if (!records.origins.empty()) {
            references_.add_origin(records.origins[i]);
        }
        if (references_.full()) {
            put_frame();
        }
    }
    records.for_each([this](const Instruction& instruction, std::span<const Reference> operands) {
        frame_.add(instruction, operands);
        if (frame_.full()) {
            put_frame();
        }
    });
}

void NativeWriter::finish() {
    if (frame_.size() + references_.size() > 0) {
        put_frame();
    }
    const std::uint64_t index_offset = offset_;
    native::put_varint(index_, instructions_);
    native::put_varint(index_, index_offset);
    put_chunk(index_);
    put(little_endian(index_offset));
    put(native::signature);
}

void NativeWriter::put_new_notes() {
    std::vector<Address> addresses = frame_.addresses();
    std::erase_if(addresses, [this](Address address) {
        return code_->find(address) == nullptr || !noted_.insert(address).second;
    });
    std::sort(addresses.begin(), addresses.end());
    for (std::span<const Address> rest = addresses; !rest.empty();) {
        Buffer content{static_cast<std::uint8_t>(Chunk::notes)};
        rest = native::put_notes(content, *code_, rest);
        put_chunk(content);
    }
}

void NativeWriter::put_frame() {
    if (code_ != nullptr) {
        put_new_notes();
    }
    native::put_varint(index_, instructions_);
    native::put_varint(index_, offset_);
    Buffer content{static_cast<std::uint8_t>(Chunk::frame)};
    native::put_varint(content, instructions_);
    instructions_ += frame_.size() + references_.size();
    frame_.size() > 0 ? frame_.finish(content) : references_.finish(content);
    frame_ = {};
    references_ = {};
    put_chunk(content);
}

void NativeWriter::put_chunk(const Buffer& content) {
    const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                       ZSTD_freeCCtx);
    if (!context) {
        throw std::bad_alloc();
    }
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, compression_level);
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
    std::string packed(ZSTD_compressBound(content.size()), '\0');
    const std::size_t size =
        ZSTD_compress2(context.get(), packed.data(), packed.size(), content.data(), content.size());
    if (ZSTD_isError(size) != 0) {
        throw Error(std::string("cannot compress: ") + ZSTD_getErrorName(size));
    }
    put(little_endian(static_cast<std::uint32_t>(size)));
    put({packed.data(), size});
}

void NativeWriter::put(std::string_view bytes) {
    sink_(bytes);
    offset_ += bytes.size();
}

} // namespace strata
