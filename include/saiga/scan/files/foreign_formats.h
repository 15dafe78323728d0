#pragma once

#include <saiga/base/parameters.h>
#include <saiga/base/text/text_file.h>
#include <saiga/scan/files/timed_rows.h>

#include <functional>

namespace saiga
{
  /// The value of `Scan/File/Format` for a text @p file. If that is automatic, the content tells
  /// it. Throws an InputError if that is ambiguous.
  std::string
  scan_format(TextFile &file, const Parameters &parameters);

  /// The lasers of a text @p file in its scan_format(). Some formats give the power as a factor.
  /// For those alone, the @p base that it multiplies is asked for, in W.
  std::vector<TimedRows>
  read_scan_text(TextFile &file, const Parameters &parameters, const std::function<double()> &base);
} // namespace saiga
