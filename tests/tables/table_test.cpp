// Random tables, saved in random ways, must read back exactly.
#include <iconv.h>

#include <QTest>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <random>

#include "support/passes.h"
#include "tables/delimited_rows.h"
#include "tables/numbers.h"

using namespace kvoronoi;

namespace {

using Random = std::mt19937_64;

template <class T>
T pick(Random& random, std::initializer_list<T> choices) {
  return choices.begin()[random() % choices.size()];
}
bool sometimes(Random& random) { return random() % 3 == 0; }

struct Row {
  Point point;
  std::string name;
  std::string code;
  double depth;
};

Row random_row(Random& random) {
  const auto number = [&] {
    const double unit = std::uniform_real_distribution(-1.0, 1.0)(random);
    return std::ldexp(unit, pick(random, {-1000, -20, 6, 20, 1000}));
  };
  Row row{{number(), number()}, "n", "0" + std::to_string(random() % 1000), number()};
  for (std::size_t i = random() % 6; i > 0; --i) {
    row.name += pick<const char*>(random, {"a", " ", ",", ";", "\t", "|", "\"", "\n", "ö", "€", "x,y", "1"});
  }
  return row;
}

/// One of the ways in which people save a table.
class Dialect {
 public:
  explicit Dialect(Random& random)
      : random_(random),
        separator_(pick(random, {',', ';', '\t', '|'})),
        mark_(pick(random, {'.', ','})),
        line_break_(pick<const char*>(random, {"\n", "\r\n", "\r"})),
        encoding_(pick<const char*>(random, {"UTF-8", "UTF-16LE", "UTF-16BE", "CP1252"})),
        quote_all_(sometimes(random)),
        untidy_(sometimes(random)) {}

  std::string save(const std::vector<Row>& rows) {
    std::string text = encoding_ != "CP1252" && sometimes(random_) ? "\uFEFF" : "";
    if (sometimes(random_)) text += "Wells by x and y, 2024; \"final\"" + line_break_ + line_break_;
    using Names = std::array<const char*, 2>;
    const auto [x, y] = pick<Names>(random_, {{"x", "y"}, {"LON", "LAT"}, {"Easting (m)", "Northing (m)"}});
    text += line({"name", y, "code", x, "depth"});
    for (const Row& row : rows) {
      if (untidy_ && sometimes(random_)) text += sometimes(random_) ? line_break_ : line({"", "", ""});
      text += line({row.name, spell(row.point.y), row.code, spell(row.point.x), spell(row.depth)});
    }
    if (sometimes(random_)) text.resize(text.size() - line_break_.size());
    return encode(text);
  }

 private:
  std::string spell(double number) const {
    std::array<char, 32> digits{};
    std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
    std::replace(text.begin(), text.end(), '.', mark_);
    return text;
  }

  std::string cell(const std::string& text) {
    const bool quoted = quote_all_ || text.find_first_of({separator_, '"', '\n'}) != std::string::npos ||
                        text.ends_with(' ') || text.ends_with('\t');
    const std::string padding = untidy_ && sometimes(random_) ? "  " : "";
    const std::string escaped = CPLString(text).replaceAll('"', "\"\"").replaceAll('\n', line_break_);
    return padding + (quoted ? '"' + escaped + '"' : text) + padding;
  }

  std::string line(const std::vector<std::string>& cells) {
    std::string text;
    for (const std::string& one : cells) text += cell(one) + separator_;
    text.pop_back();
    return text + line_break_;
  }

  std::string encode(std::string text) const {
    std::string bytes(2 * text.size(), '\0');
    char* from = text.data();
    char* to = bytes.data();
    std::size_t unread = text.size();
    std::size_t room = bytes.size();
    iconv_t converter = iconv_open(encoding_.c_str(), "UTF-8");
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    return bytes.substr(0, bytes.size() - room);
  }

  Random& random_;
  char separator_;
  char mark_;
  std::string line_break_;
  std::string encoding_;
  bool quote_all_;
  bool untidy_;
};

}  // namespace

class TableTest : public QObject {
  Q_OBJECT

 private slots:
  void every_way_of_saving_gives_the_same_table() {
    for (unsigned seed = 0; seed < 300; ++seed) {
      Random random(seed);
      // The long ones put buffer boundaries inside quotes, characters and line breaks.
      std::vector<Row> rows(seed % 10 == 0 ? 3000 : 1 + random() % 8);
      std::generate(rows.begin(), rows.end(), [&] { return random_row(random); });
      Context context;
      const auto layer =
          ogr::open_points(test::write_input("/vsimem/t.csv", Dialect(random).save(rows)), {}, context);
      test::keep_all_fields(*layer);
      const std::vector<Site> sites = test::read_pass(*layer);

      const QByteArray where = "seed " + QByteArray::number(seed);
      QVERIFY2(sites.size() == rows.size(), where);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        QVERIFY2(sites[i].point == rows[i].point && sites[i].id == static_cast<SiteId>(i + 1), where);
        const OGRFeature& record = layer->record(sites[i].id);
        QVERIFY2(record.GetFieldAsString("name") == rows[i].name, where);
        QVERIFY2(record.GetFieldAsString("code") == rows[i].code, where);
        QVERIFY2(record.GetFieldAsDouble("depth") == rows[i].depth, where);
      }
    }
  }

  void numbers_are_correctly_rounded() {
    using enum ogr::DecimalMark;
    // Halfway between two doubles, and a hair above that.
    QVERIFY(ogr::parse_coordinate("9007199254740993", point) == 0x1p53);
    QVERIFY(ogr::parse_coordinate("9.007.199.254.740.993,00000000000000000000001", comma) == 0x1p53 + 2);
    QVERIFY(ogr::parse_coordinate("2.2250738585072011e-308", point) == 0x0.fffffffffffffp-1022);
    QVERIFY(ogr::parse_coordinate("\u221212\u202F345,5", comma) == -12345.5);
    QVERIFY(ogr::parse_coordinate("－９．５", point) == -9.5);
    for (const char* junk :
         {"1e400", "nan", "inf", "0x10", "1,23", "0,123.5", "1.2.3", "+-1", "1 2", "-", ""}) {
      QVERIFY2(!ogr::parse_coordinate(junk, point), junk);
    }
  }

  void a_column_gets_the_narrowest_type_that_loses_nothing() {
    const std::vector<std::tuple<std::string, std::string, OGRFieldType>> cases = {
        {"0", "-12", OFTInteger},
        {"true", "FALSE", OFTInteger},
        {"", "3000000000", OFTInteger64},
        {"1", "2.5e3", OFTReal},
        {"2024-02-29", "", OFTDate},
        {"2024-02-29", "2024-03-01T10:20:30Z", OFTDateTime},
        {"2023-02-29", "", OFTString},
        {"01/02/2024", "", OFTString},
        {"12", "012", OFTString},
        {"12E3", "7", OFTString},
        {"1e5", "12e-3", OFTReal},
        {"+4930123", "", OFTString},
        {"1", "true", OFTString},
        {"9007199254740993", "0.5", OFTString},
        {"123456789012345678901", "", OFTString},
        {"\"1,234\"", "", OFTString}};
    for (const auto& [first, second, type] : cases) {
      const std::string text = CPLSPrintf("v,x,y\n%s,0.5,0\n%s,1,1\n", first.c_str(), second.c_str());
      Context context;
      const auto layer = ogr::open_points(test::write_input("/vsimem/t.csv", text), {}, context);
      QVERIFY2(layer->fields().GetFieldDefn(0)->GetType() == type, text.c_str());
    }
  }

  void a_row_may_be_exactly_as_long_as_the_limit() {
    const auto read_row_of = [](std::size_t bytes) {
      const std::string text = "x,y,note\r\n1,2," + std::string(bytes - 4, 'a') + "\r\n";
      Context context;
      return test::read_pass(*ogr::open_points(test::write_input("/vsimem/t.csv", text), {}, context)).size();
    };
    QCOMPARE(read_row_of(ogr::kMaxRowBytes), 1U);
    QVERIFY_THROWS_EXCEPTION(Error, read_row_of(ogr::kMaxRowBytes + 1));
  }
};

QTEST_APPLESS_MAIN(TableTest)
#include "table_test.moc"
