// Usage: neighbours FILE
// Reads "x y" lines, as many as there are, and prints the pairs of lines whose Voronoi cells share an edge.
#include <kvoronoi/diagram.h>

#include <fstream>
#include <iostream>
#include <sstream>
#include <string>

namespace {

/// A source of our own. A site's id is the number of its line.
class TextSource final : public kvoronoi::SiteSource {
 public:
  explicit TextSource(const std::string& name) : file_(name) {}

  void rewind() override {
    file_.clear();
    if (!file_.seekg(0)) throw kvoronoi::Error("The file cannot be read.");
    line_ = 0;
  }

  std::size_t read(std::span<kvoronoi::Site> buffer) override {
    std::size_t count = 0;
    for (std::string text; count < buffer.size() && std::getline(file_, text); ++count) {
      kvoronoi::Site& site = buffer[count];
      site.id = ++line_;
      if (!(std::istringstream(text) >> site.point.x >> site.point.y))
        throw kvoronoi::Error("Line " + std::to_string(line_) + " does not start with two numbers.");
    }
    if (file_.bad()) throw kvoronoi::Error("The file cannot be read to its end.");
    return count;
  }

 private:
  std::ifstream file_;
  kvoronoi::SiteId line_ = 0;
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw kvoronoi::Error("Usage: neighbours FILE");
  TextSource source(argv[1]);

  kvoronoi::Options options;
  options.no_clip = true;
  options.memory = kvoronoi::parse_memory("16M");
  kvoronoi::Context context;
  context.on_warning = [](const std::string& message) { std::cerr << message << '\n'; };

  kvoronoi::Diagram diagram(source, options, context);
  kvoronoi::Stream stream = diagram.stream();
  while (const kvoronoi::Batch* batch = stream.next()) {
    for (const kvoronoi::Edge& edge : batch->edges) std::cout << edge.site_a << ',' << edge.site_b << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
