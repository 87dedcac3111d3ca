#include <strata/frontend/elf/symbols.hpp>
#include <strata/kernel/error.hpp>

#include <cxxabi.h>
#include <elfutils/libdwfl.h>

#include <algorithm>

namespace strata {
namespace {

/// Declines to look for a separate debug file. libdw's own search would read other folders, and may
/// contact a server.
int no_debug_file(Dwfl_Module* /*module*/, void** /*data*/, const char* /*name*/,
                  Dwarf_Addr /*base*/, const char* /*file*/, const char* /*link*/,
                  GElf_Word /*checksum*/, char** /*found*/) {
    return -1;
}

constexpr Dwfl_Callbacks callbacks{nullptr, no_debug_file, dwfl_offline_section_address, nullptr};

std::string demangled(const std::string& symbol) {
    int status = 0;
    const std::unique_ptr<char, decltype(&std::free)> plain(
        symbol.starts_with("_Z") ? abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, &status)
                                 : nullptr,
        std::free);
    return plain ? plain.get() : symbol;
}

/// Reduces "sum.constprop.0", "sum(int)" or "int sum<int>(int)" to "sum". Returns an empty name for
/// a fragment that the compiler split off a function.
std::string bare_name(const std::string& symbol) {
    if (symbol.find(".cold") != std::string::npos || symbol.find(".part.") != std::string::npos) {
        return "";
    }
    constexpr std::string_view unnamed = "(anonymous namespace)::";
    std::string name = demangled(symbol.substr(0, symbol.find('.')));
    if (const std::size_t at = name.find(unnamed); at != std::string::npos) {
        name.erase(at, unnamed.size());
    }
    name.resize(std::min(name.size(), name.find_first_of("(<")));
    return name.substr(name.rfind(' ') + 1);
}

/// Returns the entry whose address range holds `address`, or null.
template <class Map>
const typename Map::mapped_type* entry_containing(const Map& map, Address address) {
    const auto after = map.upper_bound(address);
    return after == map.begin() || address >= std::prev(after)->second.end
               ? nullptr
               : &std::prev(after)->second;
}

} // namespace

void Symbols::add(const std::string& path, Address bias) {
    Module added{
        {dwfl_begin(&callbacks), dwfl_end}, nullptr, path.substr(path.rfind('/') + 1), 0, {}};
    if (!added.session) {
        throw std::bad_alloc();
    }
    added.module = dwfl_report_elf(added.session.get(), path.c_str(), path.c_str(), -1, bias, true);
    if (added.module == nullptr || dwfl_report_end(added.session.get(), nullptr, nullptr) != 0) {
        return;
    }
    Address start = 0;
    dwfl_module_info(added.module, nullptr, &start, &added.end, nullptr, nullptr, nullptr, nullptr);
    std::vector<std::pair<Address, Function>> functions;
    for (int index = 0, count = dwfl_module_getsymtab(added.module); index < count; ++index) {
        GElf_Sym symbol{};
        Address address = 0;
        const char* name = dwfl_module_getsym_info(added.module, index, &symbol, &address, nullptr,
                                                   nullptr, nullptr);
        // A label in assembly has no type and mostly no size, so it extends to the next symbol.
        const bool label = GELF_ST_TYPE(symbol.st_info) == STT_NOTYPE &&
                           GELF_ST_BIND(symbol.st_info) == STB_GLOBAL;
        if (name != nullptr && GELF_ST_TYPE(symbol.st_info) == STT_GNU_IFUNC) {
            ifunc_names_.insert(name);
        }
        if (name != nullptr && symbol.st_shndx != SHN_UNDEF &&
            (label || GELF_ST_TYPE(symbol.st_info) == STT_FUNC)) {
            functions.push_back(
                {address, {name, symbol.st_size == 0 ? added.end : address + symbol.st_size}});
        }
    }
    const auto obscurity = [](const auto& each) {
        return std::pair(each.second.name.find_first_not_of('_'), each.second.name.size());
    };
    std::stable_sort(functions.begin(), functions.end(),
                     [&](const auto& a, const auto& b) { return obscurity(a) > obscurity(b); });
    added.functions.insert(functions.begin(), functions.end());
    modules_.erase(modules_.lower_bound(start), modules_.lower_bound(std::max(start, added.end)));
    modules_.emplace(start, std::move(added));
}

CodeNote Symbols::locate(Address address) const {
    const Module* module = entry_containing(modules_, address);
    if (module == nullptr) {
        return {};
    }
    const Function* function = entry_containing(module->functions, address);
    int line = 0;
    const char* file = dwfl_lineinfo(dwfl_module_getsrc(module->module, address), nullptr, &line,
                                     nullptr, nullptr, nullptr);
    return {"", function == nullptr ? "[" + module->name + "]" : demangled(function->name),
            file == nullptr ? "" : file, static_cast<std::uint32_t>(line)};
}

std::set<Address> Symbols::entries_of(std::string_view name) const {
    std::set<Address> entries;
    for (const auto& [start, module] : modules_) {
        for (const auto& [address, function] : module.functions) {
            if (function.name == name || bare_name(function.name) == name) {
                entries.insert(address);
            }
        }
    }
    return entries;
}

std::string Symbols::explain_uncalled(const std::string& name) {
    return "it never called " + quote(name) +
           "; if the compiler inlined it, mark it __attribute__((noinline))";
}

std::string Symbols::explain_missing(const std::string& name) const {
    if (ifunc_names_.contains(name)) {
        return "has no one function " + quote(name) +
               ", since the library picks a version of it for the processor; name one that calls "
               "it";
    }
    std::vector<std::string> names;
    for (const auto& [start, module] : modules_) {
        for (const auto& [address, function] : module.functions) {
            names.push_back(bare_name(function.name));
        }
    }
    const std::string guess = suggestion(name, names);
    return "has no function " + quote(name) +
           (guess.empty() ? "; do not strip the program, and mark the function "
                            "__attribute__((noinline))"
                          : guess);
}

} // namespace strata
