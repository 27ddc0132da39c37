// A commit of several files, killed before each of its steps in turn.
#include "write/staging.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QTemporaryDir>
#include <QTest>
#include <csignal>
#include <cstdio>
#include <fstream>

namespace fs = std::filesystem;
using kvoronoi::ogr::Staging;

namespace {

int renames_to_live = -1;

void write_files(const fs::path& folder, const QStringList& names, const char* text) {
  for (const QString& name : names) std::ofstream(folder / name.toStdString()) << text;
}

/// Every entry as "name=text", in order.
QString contents(const fs::path& folder) {
  QStringList all;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    std::string text;
    std::ifstream(entry.path()) >> text;
    all.append(QString::fromStdString(entry.path().filename().string() + "=" + text));
  }
  all.sort();
  return all.join(' ');
}

/// Writes a Shapefile with a .prj and without a .qix, in a process that is killed after so many renames.
/// False if it needed no more.
bool commit_is_killed(const fs::path& folder, int renames) {
  const pid_t child = fork();
  if (child == 0) {
    Staging staging(folder / "o.shp");
    write_files(staging.file().parent_path(), {"o.shp", "o.dbf", "o.prj"}, "new");
    renames_to_live = renames;
    staging.commit({folder / "o.qix"});
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
}

void start_another_run(const fs::path& folder) { const Staging staging(folder / "other.gpkg"); }

}  // namespace

// Takes the place of the C library's.
extern "C" [[gnu::visibility("default")]] int rename(const char* from, const char* to) noexcept {
  if (renames_to_live-- == 0) raise(SIGKILL);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

class StagingTest : public QObject {
  Q_OBJECT

 private slots:
  void the_next_run_undoes_a_killed_commit_data() {
    QTest::addColumn<QStringList>("previous");
    QTest::newRow("first output") << QStringList{};
    QTest::newRow("other companions") << QStringList{"o.shp", "o.dbf", "o.qix"};
    QTest::newRow("the same companions") << QStringList{"o.shp", "o.dbf", "o.prj"};
  }

  void the_next_run_undoes_a_killed_commit() {
    QFETCH(QStringList, previous);
    const QTemporaryDir temporary;
    const fs::path folder = temporary.path().toStdString();
    write_files(folder, previous, "old");
    const QString before = contents(folder);
    int renames = 0;
    for (; commit_is_killed(folder, renames); ++renames) {
      start_another_run(folder);
      QCOMPARE(contents(folder), before);
    }
    QCOMPARE(renames, previous.size() + 3);
    start_another_run(folder);
    QCOMPARE(contents(folder), "o.dbf=new o.prj=new o.shp=new");
  }

  void files_that_were_written_since_are_left_alone() {
    const QTemporaryDir temporary;
    const fs::path folder = temporary.path().toStdString();
    write_files(folder, {"o.shp", "o.dbf"}, "old");
    QVERIFY(commit_is_killed(folder, 4));
    write_files(folder, {"o.shp", "o.dbf", "o.prj"}, "since");
    start_another_run(folder);
    QCOMPARE(contents(folder), "o.dbf=since o.prj=since o.shp=since");
  }
};

QTEST_GUILESS_MAIN(StagingTest)
#include "staging_test.moc"
