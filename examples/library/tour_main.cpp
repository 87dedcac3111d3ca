// Calls the tour, which is built as a shared library with Strata inside it.
#include <iostream>
#include <string>

void tour(const std::string& trace, const std::string& site);

int main(int count, char** words) {
    if (count != 3) {
        std::cerr << "usage: tour TRACE SITE\n";
        return 2;
    }
    try {
        tour(words[1], words[2]);
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
