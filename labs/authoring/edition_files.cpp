// An edition's files and traces, and the commands that are run on them.
#include <strata/labs/authoring/edition.hpp>
#include <strata/labs/authoring/workloads.hpp>

#include <algorithm>

namespace strata::labs {

/// Runs a command with the files that it needs. `product` names a file that the command itself
/// makes, and so does not need.
std::string Edition::output_of(const std::string& command, const std::string& product) {
    if (!scratch_) {
        scratch_.emplace();
    }
    std::string others = command;
    for (std::size_t place = 0;
         !product.empty() && (place = others.find(product)) != std::string::npos;) {
        others.erase(place, product.size());
    }
    for (const std::string& name : files_for(others)) {
        if (std::ranges::find(written_, name) == written_.end()) {
            write_files(scratch_->path(), {{name, file(name)}});
            written_.push_back(name);
        }
    }
    return simulate(command, scratch_->path(), interrupt_);
}

std::string Edition::make_trace(const Node& trace) {
    if (const Node* command = trace.find("command")) {
        trace.allow({"command"});
        output_of(fill(*command, top_), trace.name);
        return read_bytes(scratch_->path() / trace.name, std::size_t{256} << 20);
    }
    const std::string purpose = (is_unseen_ ? "unseen trace " : "trace ") + trace.name;
    Random rng = random("shape of " + purpose);
    const auto number_of = [&](const Node& key) {
        const Value drawn =
            key.type == Node::Type::table ? draw(key, top_, {rng.bits(), ""}) : value(key, top_);
        if (!std::holds_alternative<double>(drawn)) {
            key.refuse("must be a number");
        }
        return std::get<double>(drawn);
    };
    return make_workload(trace, number_of, random(purpose));
}

const std::string& Edition::file(const std::string& name) {
    if (const auto made = files_.find(name); made != files_.end()) {
        return made->second;
    }
    for (const std::string part : {is_unseen_ ? "unseen/" : "files/", "files/", "private/"}) {
        if (const auto plain = lab_.files.find(part + name); plain != lab_.files.end()) {
            return plain->second;
        }
        if (lab_.files.contains(part + name + ".in")) {
            const Node text = lab_.text_of(part + name + ".in");
            return files_[name] = at(text, [&] { return fill(text, top_); });
        }
    }
    const Node& trace = lab_.root.at("trace").at(name);
    return files_[name] = at(trace, [&] { return make_trace(trace); });
}

std::vector<std::string> Edition::files_for(std::string_view command) {
    std::vector<std::string> all;
    for (const Node& trace : lab_.root.each("trace")) {
        all.push_back(trace.name);
    }
    for (const auto& [path, content] : lab_.files) {
        if (path.starts_with("files/") || path.starts_with("private/")) {
            const std::string name = path.substr(path.find('/') + 1);
            all.push_back(name.substr(0, name.size() - (name.ends_with(".in") ? 3 : 0)));
        }
    }
    std::vector<std::string> found;
    const auto add_those_in = [&](std::string_view text) {
        for (const std::string& name : all) {
            if (text.find(name) != std::string::npos &&
                std::ranges::find(found, name) == found.end()) {
                found.push_back(name);
            }
        }
    };
    add_those_in(command);
    for (std::size_t i = 0; i < found.size(); ++i) {
        add_those_in(found[i].ends_with(".toml") ? file(found[i]) : "");
    }
    return found;
}

Files Edition::files_in(const std::string& part) {
    Files made;
    for (const auto& [path, content] : lab_.files) {
        if (path.starts_with(part + "/")) {
            const std::string name = path.substr(part.size() + 1);
            const bool filled = name.ends_with(".in");
            made[name.substr(0, name.size() - (filled ? 3 : 0))] =
                filled ? fill(lab_.text_of(path), top_) : content;
        }
    }
    return made;
}

Files Edition::handed_out() {
    Files made = files_in("files");
    for (const Node& trace : lab_.root.each("trace")) {
        made[trace.name] = file(trace.name);
    }
    return made;
}

} // namespace strata::labs
