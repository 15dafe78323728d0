#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/table_reader.h>

#include <algorithm>

namespace saiga
{
  namespace
  {
    std::string
    required_headings(const std::vector<Column> &columns, const std::string_view separator)
    {
      std::vector<std::string> headings;
      for (const Column &column : columns)
        if (column.is_required)
          headings.push_back(column.usual);
      return join(headings, separator);
    }

    TableHeader
    existing_header(TextFile &file, const std::vector<Column> &columns)
    {
      if (auto header = find_header(file, columns))
        return std::move(*header);
      refuse(file.place(),
             "{}. The table must start with a line such as {}.",
             trim(file.text()).empty() ? "the file is empty" : "no header comes before this",
             required_headings(columns, ","));
    }

    std::vector<std::string>
    unused_cells(const TableHeader &header)
    {
      std::vector<std::string> cells = header.cells;
      for (const auto &heading : header.headings)
        if (heading)
          cells[heading->cell].clear();
      cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
      return cells;
    }

    void
    require_column(const TableHeader         &header,
                   const std::vector<Column> &columns,
                   const std::size_t          number,
                   const std::string         &place)
    {
      const Column &column = columns[number];
      if (const auto &heading = header.headings[number])
        {
          if (heading->has_rival)
            refuse(place, "there are two columns for {}. Remove one.", column.names[0]);
          if (!heading->factor)
            refuse(place,
                   "the column {} has no unit that we know. Name it like {}{}{}.",
                   quote(header.cells[heading->cell]),
                   column.usual,
                   column.units.empty() ? "" : "; its units are ",
                   join(symbols_of(column.units), ", "));
          return;
        }
      // Any short heading is within a slip or two of one such as z_m.
      if (column.names[0].size() > 1)
        for (const std::string &cell : unused_cells(header))
          if (!nearest_word(cell, {column.usual}).empty() && !column.is_lookalike(cell))
            refuse(place, "there is no column {}. Did you mean '{}'?", quote(cell), column.usual);
      if (column.is_required)
        refuse(place,
               "the header has no column {}. It needs {}.",
               column.usual,
               required_headings(columns, ", "));
    }

    /// Of two headings for a column, keeps the one that is spelled as usual, if there is one.
    void
    prefer_usual(TableHeader &header, const std::vector<Column> &columns)
    {
      for (std::optional<Heading> &heading : header.headings)
        if (const auto is_usual =
              [&](const std::string &cell) {
                return fold(cell) == fold(columns[heading->column].usual);
              };
            heading && heading->has_rival &&
            std::count_if(header.cells.begin(), header.cells.end(), is_usual) == 1)
          {
            const auto cell = std::find_if(header.cells.begin(), header.cells.end(), is_usual);
            heading         = match_heading(*cell, columns);
            heading->cell   = cell - header.cells.begin();
          }
    }

    /// As a spreadsheet adds below a table.
    bool
    is_summary(const std::string_view cell)
    {
      if (cell.empty() || cell[0] < 'A') // a number
        return false;
      const std::string label = fold(cell);
      return label == "total" || label == "totals" || label == "grand total" || label == "sum";
    }
  } // namespace

  TableReader::TableReader(TextFile &file, const std::vector<Column> &columns, const Others others)
    : file(file)
    , header(existing_header(file, columns))
    , numbers(file, header.style, header.line.substr(header.line.size()))
    , needs_all_cells(header.style.cells(header.line).size() != header.cells.size())
  {
    const std::string place = fmt::format("{}:{}", file.name(), header.line_number);
    if (others == Others::ignore)
      prefer_usual(header, columns);
    for (std::size_t c = 0; c < columns.size(); ++c)
      {
        require_column(header, columns, c, place);
        if (has(c))
          least_cells = std::max(least_cells, header.headings[c]->cell + 1);
      }
    std::vector<std::string> unused = unused_cells(header);
    std::transform(unused.begin(), unused.end(), unused.begin(), quote);
    if (others == Others::warn && !unused.empty())
      logging::warn(
        fmt::format("{}: these columns are not used: {:.200}.", place, join(unused, ", ")));
  }

  /// A # after a blank starts a comment, unless one of our columns comes after it.
  void
  TableReader::split_row(std::string_view line)
  {
    if (header.cells.size() == 1) // a spreadsheet may have added empty columns
      line = line.substr(0, line.find_last_not_of(",; \t") + 1);
    for (std::size_t at = line.find('#', 1); at != std::string_view::npos;
         at             = line.find('#', at + 1))
      if (line[at - 1] == ' ' || line[at - 1] == '\t')
        {
                      header.style.split(line.substr(0, at), cells);
                      if (cells.size() >= (needs_all_cells ? header.cells.size() : least_cells))
            return;
          break;
        }
    header.style.split(line, cells);
  }

  bool
  TableReader::is_comment_or_empty(const std::string_view line) const
  {
    if (cells.empty())
      return true;
    // is_row() knows a spreadsheet's error by the numbers after it, which a narrow table lacks.
    if (is_row(line) || (header.cells.size() < 3 && is_spreadsheet_error(cells[0])))
      return false;
    if (starts_with(cells[0], "#") && cells[0] != "#" && !starts_with(cells[0], "# ") &&
        cells.size() >= least_cells &&
        std::all_of(header.headings.begin(), header.headings.end(), [&](const auto &heading) {
          return !heading || to_number(cells[heading->cell], true);
        }))
      refuse(
        file.place(),
        "this may be a comment, or a row with the label {}. Put a blank after the # of a comment, or take it off a label.",
        quote(cells[0]));
    return true;
  }

  bool
  TableReader::next()
  {
    for (std::string_view line; file.next_raw(line);)
      {
        split_row(line);
        if (is_comment_or_empty(line))
          continue;
        // Most rows end in a digit where the header has a letter, and need no comparing.
        if (const std::string_view last = cells[std::min(least_cells, cells.size()) - 1];
            (last.empty() || last.back() < '0' || last.back() > '9') &&
            header.is_repeated_by(cells))
          continue;
        if (is_summary(cells[0]))
          refuse(file.place(),
                 "the row {} seems to sum up the others. Delete it, or give it another label.",
                 quote(cells[0]));
        if (cells.size() > header.cells.size() ||
            (needs_all_cells && cells.size() < header.cells.size()))
          refuse(file.place(),
                 "the row has {} cells, but the header has {}. {}",
                 cells.size(),
                 header.cells.size(),
                 header.style.separator == ',' ?
                   "With decimal commas, separate the cells by semicolons." :
                   "Give each column one heading, and separate all cells alike.");
        return true;
      }
    return false;
  }

  bool
  TableReader::is_blank(const std::size_t column) const
  {
    const std::size_t cell = header.headings[column].value().cell;
    const std::string text = cell < cells.size() ? fold(cells[cell]) : "";
    return text.empty() || text == "-" || text == "nan" || text == "na" || text == "n/a";
  }

  double
  TableReader::value(const std::size_t column)
  {
    const Heading &heading = header.headings[column].value();
    return heading.offset + heading.factor.value() *
                              numbers.read(heading.cell < cells.size() ? cells[heading.cell] : "",
                                           header.cells[heading.cell]);
  }

  double
  TableReader::within(const Range           &range,
                      const double           value,
                      const std::string_view name,
                      const std::string_view unit,
                      const std::string_view advice) const
  {
    if (!(value >= range.least && value <= range.most))
      refuse(place(),
             "the {} is {:g} {}, but must be from {:g} to {:g}. {}",
             name,
             value,
             unit,
             range.least,
             range.most,
             advice);
    return value;
  }
} // namespace saiga
