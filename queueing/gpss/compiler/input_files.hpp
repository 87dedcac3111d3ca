/// Finds and loads what a model's GETLIST statements and BGETLIST blocks read.
#pragma once

#include <strata/queueing/gpss/compiler/statements.hpp>
#include <strata/queueing/gpss/language/program.hpp>

#include <map>

namespace strata::gpss {

/// A model names a file by a logical name, which a FILEDEF may tie to the file's own name. Methods
/// throw `Error` with the cause alone.
class InputFiles {
public:
    InputFiles(Parameters& parameters, const FileReader& read)
        : parameters_(parameters), read_(read) {}

    /// Takes note of a FILEDEF or of a PUTPIC's file. Call it for every statement before `load`.
    void declare(const Statement& statement);

    /// Loads the file of this logical name into `files`, unless it is there. An empty name stands
    /// for the keyboard, whose input is the key `gpss.input`.
    void load(const std::string& logical, std::map<std::string, InputFile>& files);

private:
    std::string file_name(const std::string& logical) const;

    Parameters& parameters_;
    const FileReader& read_;
    std::multimap<std::string, std::string> definitions_; // from logical names to files' names
    std::vector<std::string> written_;                    // logical names
    std::size_t bytes_ = 0;
};

} // namespace strata::gpss
