// What the library throws. Each message is a sentence for the user: the cause, then the cure.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace kvoronoi {

/// The text, with stars in place of the password of each connection string or URL that it quotes. Every
/// error, warning and note of the library has been through this.
std::string without_passwords(std::string_view text);

/// The input, the output or the scratch space failed. The base of the other errors.
class Error : public std::runtime_error {
 public:
  explicit Error(std::string_view message) : std::runtime_error(without_passwords(message)) {}
};

/// The request itself is wrong, and would be on any machine.
class UsageError : public Error {
 public:
  UsageError(std::string option, const std::string& message) : Error(message), option_(std::move(option)) {}

  /// The option at fault, as the command spells it without dashes ("max-order"), so that a front can point
  /// at its own field for it. Empty when no single option is.
  const std::string& option() const { return option_; }

 private:
  std::string option_;
};

/// Context::cancel() was called.
class Cancelled : public Error {
 public:
  Cancelled() : Error("Cancelled.") {}
};

}  // namespace kvoronoi
