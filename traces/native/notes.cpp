#include <strata/traces/native/notes.hpp>

#include <utility>

namespace strata::native {
namespace {

void put_text(Buffer& out, std::string_view text) {
    put_varint(out, text.size());
    out.insert(out.end(), text.begin(), text.end());
}

std::string read_text(Cursor& cursor) {
    return std::string(as_text(cursor.section().rest()));
}

} // namespace

std::span<const Address> put_notes(Buffer& out, const CodeMap& code,
                                   std::span<const Address> addresses) {
    Buffer names;
    for (const std::string& name : code.register_names()) {
        put_text(names, name);
    }
    Buffer texts;
    Buffer places;
    const CodeNote none;
    const CodeNote* before = &none;
    for (Address previous = 0;
         !addresses.empty() && texts.size() + places.size() < largest_chunk / 2;
         addresses = addresses.subspan(1)) {
        const CodeNote& note = *code.find(addresses[0]);
        const bool moved = note.function != before->function || note.file != before->file;
        put_text(texts, note.text);
        put_varint(places, addresses[0] - std::exchange(previous, addresses[0]));
        put_varint(places, zigzag(std::uint64_t{note.line} - before->line));
        places.push_back(moved ? 1 : 0);
        if (moved) {
            put_text(places, note.function);
            put_text(places, note.file);
        }
        before = &note;
    }
    for (const Buffer* section : {&names, &texts, &places}) {
        put_section(out, *section);
    }
    return addresses;
}

void read_notes(Cursor content, CodeMap& code) {
    std::vector<std::string> names;
    for (Cursor list = content.section(); !list.at_end();) {
        Cursor::require(names.size() < no_register);
        names.push_back(read_text(list));
    }
    code.name_registers(std::move(names));
    Cursor texts = content.section();
    Cursor places = content.section();
    CodeNote note;
    for (Address address = 0; !texts.at_end();) {
        note.text = read_text(texts);
        address += places.varint();
        note.line += static_cast<std::uint32_t>(unzigzag(places.varint()));
        if (places.byte(1) == 1) {
            note.function = read_text(places);
            note.file = read_text(places);
        }
        code.add(address, note);
    }
}

} // namespace strata::native
