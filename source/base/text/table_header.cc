#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/table_header.h>

#include <algorithm>
#include <tuple>

namespace saiga
{
  namespace
  {
    /// The titles and the header lie within this many bytes. It bounds the search in a wrong file.
    constexpr std::size_t longest_preamble = 1 << 18;

    /// A line that names this many columns may be the header, and one with this many numbers is a
    /// row. Tables that require fewer columns get by with fewer.
    constexpr std::size_t least_names = 3, least_numbers = 4;

    /// Takes off the # of a comment, and tells whether there was one. "#," heads a row number.
    bool
    uncomment(std::string_view &line)
    {
      const bool is_comment = starts_with(line, "#") && line.size() > 1 && line[1] != ',';
      line.remove_prefix(is_comment ? 1 : 0);
      return is_comment;
    }

    std::size_t
    count_numbers(const std::vector<std::string_view> &cells)
    {
      return std::count_if(cells.begin(), cells.end(), [](const std::string_view cell) {
        return to_number(cell, true).has_value();
      });
    }

    /// A line, read as a header in one style.
    struct Candidate
    {
      TableHeader header;
      /// The sum of the columns' fits, and the number of those that have any.
      std::size_t score = 0, n_named = 0;
      /// Whether each required column is there with its unit.
      bool is_complete = true;

      /// Finds the headings among the cells.
      void
      match(const std::vector<Column> &columns)
      {
        std::vector<Heading::Fit> fits(columns.size(), Heading::none);
        header.headings.assign(columns.size(), std::nullopt);
        for (std::size_t c = 0; c < header.cells.size(); ++c)
          if (Heading found = match_heading(header.cells[c], columns);
              found.fit > fits[found.column])
            {
              found.cell                    = c;
              fits[found.column]            = found.fit;
              header.headings[found.column] = found;
            }
          else if (found.factor && found.fit == fits[found.column])
            header.headings[found.column]->has_rival = true;

        score = n_named = 0;
        is_complete     = true;
        for (std::size_t c = 0; c < columns.size(); ++c)
          {
            score += fits[c];
            n_named += fits[c] == Heading::none ? 0 : 1;
            is_complete &= !columns[c].is_required || fits[c] >= Heading::other_name;
          }
      }

      /// Titles and comments may mention the columns too. The line of the highest rank is taken.
      auto
      rank() const
      {
        return std::tuple(!header.is_comment && is_complete,
                          !header.is_comment && 2 * n_named > header.cells.size(),
                          is_complete,
                          score);
      }
    };

    /// With the separator that brings out the most columns.
    Candidate
    read_line(const std::string_view     line,
              const std::string_view     below,
              const std::vector<Column> &columns)
    {
      Candidate best;
      // A tab comes first, since a lone column must be read as if nothing separated cells.
      for (const char separator : {'\t', ';', '|', ',', ' '})
        if (separator == '\t' ||
            line.find_first_of(separator == ' ' ? " \t" : std::string{separator}) !=
              std::string_view::npos)
          {
            Candidate candidate;
            candidate.header.line  = line;
            candidate.header.style = {separator};
            candidate.header.cells = split_headings(line, below, {separator}, columns);
            candidate.match(columns);
            if (separator == '\t' || candidate.score > best.score ||
                (candidate.score == best.score && best.header.cells.size() == 1 &&
                 candidate.header.cells.size() > 1))
              best = std::move(candidate);
          }
      return best;
    }

    /// The next line of the @p text after @p line that has a cell, or an empty one.
    std::string_view
    line_below(std::string_view text, std::string_view line)
    {
      text = text.substr(line.data() + line.size() - text.data(), longest_preamble);
      const std::size_t cell = text.find_first_not_of(",;|\" \t\n");
      if (cell == std::string_view::npos)
        return {};
      text.remove_prefix(text.rfind('\n', cell) + 1);
      return text.substr(0, text.find('\n'));
    }

    /// Whether a line only underlines the headings.
    bool
    is_rule(const std::string_view line)
    {
      return line.find_first_not_of("-=+:|,; \t") == std::string_view::npos &&
             (line.find("--") != std::string_view::npos ||
              line.find("==") != std::string_view::npos);
    }

    /// Adds the units to the headings, if the @p line below holds units. A rule is passed over.
    void
    add_units_row(Candidate                 &candidate,
                  std::string_view           line,
                  const TextFile            &file,
                  const std::vector<Column> &columns)
    {
      TableHeader &header     = candidate.header;
      const bool   is_comment = uncomment(line);

      if (is_rule(line))
        {
          header.units_line = line;
          return;
        }
      std::vector<std::string_view> row = header.style.cells(line);
      if (is_comment && row.size() > header.cells.size())
        return;
      std::vector<const Column *> column_at(header.cells.size(), nullptr);
      for (std::size_t c = 0; c < columns.size(); ++c)
        if (header.headings[c])
          column_at[header.headings[c]->cell] = &columns[c];

      std::vector<std::string>   cells = header.cells;
      std::optional<std::size_t> contradicted;
      bool                       has_unit = false;
      for (std::size_t c = 0; c < std::min(cells.size(), row.size()); ++c)
        {
          const Column *column = column_at[c];
          const auto    unit   = column ? find_unit(column->units, row[c]) : std::nullopt;
          if (header.style.separator == ' ' && row.size() < cells.size() && !unit &&
              !words_of(row[c]).empty())
            row.insert(row.begin() + c, ""); // blanks cannot show that a column has no unit
          if (column && column->is_required && !unit && (is_comment || to_number(row[c], true)))
            return;
          has_unit |= unit.has_value();
          if (words_of(row[c]).empty() || (column && column->units.empty()))
            continue;
          if (const Heading own = match_heading(cells[c], columns); !own.factor)
            cells[c] += fmt::format(" [{}]", row[c]);
          else if (column && (own.factor != unit ||
                              own.offset != unit_spelled(column->units, row[c])->offset))
            contradicted = c;
        }
      if (!has_unit)
        return;
      if (contradicted)
        refuse(file.place_of(line.data() - file.text().data()),
               "the column {} has the unit {} in this row. Make the two agree.",
               quote(cells[*contradicted]),
               quote(row[*contradicted]));
      header.cells      = std::move(cells);
      header.units_line = line;
      candidate.match(columns);
    }
  } // namespace

  Column
  time_column()
  {
    return {"time_s", {"time", "t", "time stamp", "elapsed time"}, units::time()};
  }

  bool
  TableHeader::is_repeated_by(const std::vector<std::string_view> &other) const
  {
    return other == style.cells(line) || other == style.cells(units_line);
  }

  std::optional<TableHeader>
  find_header(TextFile &file, const std::vector<Column> &columns)
  {
    const std::size_t n_required = std::count_if(
      columns.begin(), columns.end(), [](const Column &column) { return column.is_required; });
    std::optional<Candidate> best;
    std::string_view         line;
    std::size_t              length = 0;
    for (file.rewind(); file.next_raw(line) && (length += line.size() + 1) < longest_preamble;)
      {
        if (line.find_first_not_of(",;|\" \t") == std::string_view::npos)
          continue;
        const bool             is_comment = uncomment(line);
        const std::string_view below      = line_below(file.text(), line);
        if (Candidate candidate = read_line(line, below, columns);
            candidate.n_named >= std::clamp<std::size_t>(n_required, 1, least_names))
          {
            candidate.header.is_comment  = is_comment;
            candidate.header.line_number = file.line_number();
            add_units_row(candidate, below, file, columns);
            if (!best || candidate.rank() >= best->rank())
              best = std::move(candidate);
            if (std::get<0>(best->rank()) && best->header.line_number == file.line_number())
              continue;
          }
        if (is_comment)
          continue;
        const auto        cells     = TableStyle::of(line).cells(line);
        const std::size_t n_numbers = count_numbers(cells);
        if (n_numbers >= least_numbers || (n_numbers == cells.size() && n_numbers >= n_required) ||
            (best && std::get<0>(best->rank()) &&
             count_numbers(best->header.style.cells(line)) > 0))
          break;
      }
    if (!best)
      return std::nullopt;

    const TableHeader &header = best->header;
    const char *last = header.units_line.empty() ? header.line.data() : header.units_line.data();
    for (file.rewind(); file.next_raw(line) && line.data() + line.size() < last;)
      {}
    return std::move(best->header);
  }
} // namespace saiga
