#include "base/passwords.h"

#include <QTest>

#include "kvoronoi/context.h"

using namespace kvoronoi;

class PasswordsTest : public QObject {
  Q_OBJECT

 private slots:
  void errors_and_warnings_lose_their_passwords_and_nothing_else() {
    const std::pair<std::string, std::string> cases[] = {
        {"Cannot open PG:user=a password=x9: no", "Cannot open PG:user=a password=***: no"},
        {R"(PG:PASSWORD = 'a \' b' host=h)", "PG:PASSWORD = *** host=h"},
        {"MSSQL:server=s;PWD={a; b};db=d has no layer", "MSSQL:server=s;PWD=***;db=d has no layer"},
        {"postgresql://me:p@ss@host/db is empty", "postgresql://me:***@host/db is empty"},
        {"OCI:me/x9@db and ODBC:me/x9@dsn", "OCI:me/***@db and ODBC:me/***@dsn"},
        {"https://host:8080/a.gpkg is not a@b", "https://host:8080/a.gpkg is not a@b"},
        {"There is no field 'password'. password=", "There is no field 'password'. password="}};
    std::string warning;
    Context context;
    context.on_warning = [&](const std::string& text) { warning = text; };
    for (const auto& [given, shown] : cases) {
      QCOMPARE(Error(given).what(), shown.c_str());
      context.warn(given);
      QCOMPARE(warning, shown);
    }
  }

  void pieces_that_a_driver_quotes_are_hidden_too() {
    QCOMPARE(
        without_passwords_of("PG:password=open sesame dbname=gis", R"(missing "=" after "sesame" in gis)"),
        R"(missing "=" after "***" in gis)");
  }
};

QTEST_GUILESS_MAIN(PasswordsTest)
#include "passwords_test.moc"
