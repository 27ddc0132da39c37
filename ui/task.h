// Work in the background.
#pragma once

#include <QThread>
#include <exception>
#include <functional>
#include <memory>

#include "kvoronoi/context.h"

namespace kvoronoi::ui {

/// One piece of work at a time. Destroying the task cancels the work and waits for it; nothing is called
/// after.
class Task final : public QObject {
 public:
  ~Task() override {
    cancel();
    if (thread_) thread_->wait();
  }

  bool running() const { return thread_ != nullptr; }
  void cancel() {
    if (context_) context_->cancel();
  }

  /// Unless running(). `done` is called on this thread, with what `work` has thrown on the other, if
  /// anything.
  void start(std::function<void(Context&)> work, std::function<void(std::exception_ptr)> done) {
    context_ = std::make_unique<Context>();
    failure_ = nullptr;
    thread_.reset(QThread::create([this, work = std::move(work)] {
      try {
        work(*context_);
      } catch (...) {
        failure_ = std::current_exception();
      }
    }));
    connect(thread_.get(), &QThread::finished, this, [this, done = std::move(done)] {
      thread_->wait();
      const std::unique_ptr<QThread> finished = std::move(thread_);
      done(failure_);
    });
    thread_->start();
  }

  /// From the work, has a function called on the task's own thread, before `done`.
  void post(std::function<void()> function) {
    QMetaObject::invokeMethod(this, std::move(function), Qt::QueuedConnection);
  }

 private:
  std::unique_ptr<Context> context_;
  std::exception_ptr failure_;
  std::unique_ptr<QThread> thread_;
};

}  // namespace kvoronoi::ui
