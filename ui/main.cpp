// kvoronoi-gui: the dialog on its own.
#include <QApplication>
#include <QCommandLineParser>
#include <QLocale>
#include <clocale>

#include "dialog.h"
#include "file_host.h"

int main(int argc, char** argv) {
  const QApplication application(argc, argv);
  std::setlocale(LC_NUMERIC, "C");  // Qt has set the user's, and GDAL's drivers need decimal points.
  QApplication::setOrganizationName("kvoronoi");
  QApplication::setApplicationVersion(KVORONOI_VERSION);
  QApplication::setDesktopFileName("kvoronoi");
  kvoronoi::ui::install_translation(QApplication::applicationDirPath() + "/../share/kvoronoi/i18n", QLocale(),
                                    qApp);

  QCommandLineParser parser;
  parser.addHelpOption();
  parser.addVersionOption();
  parser.addPositionalArgument("points", QApplication::translate("main", "The point layer to start with."),
                               "[points]");
  parser.process(application);

  kvoronoi::ui::Dialog dialog(kvoronoi::ui::make_file_host(parser.positionalArguments().value(0)));
  dialog.show();
  return QApplication::exec();
}
