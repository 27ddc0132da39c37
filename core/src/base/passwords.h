// Keeping the passwords of connection strings and URLs out of messages.
#pragma once

#include <string>
#include <string_view>

namespace kvoronoi {

/// A text that is about `dataset`, with stars for each word of that name's passwords. A driver that cannot
/// parse a name may quote any piece of it, which without_passwords() would not recognise.
std::string without_passwords_of(std::string_view dataset, std::string text);

}  // namespace kvoronoi
