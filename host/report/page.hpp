#pragma once

#include <string>
#include <vector>

#include "host/report/svg.hpp"
#include "host/report/table.hpp"

namespace prumo::host {

/// One offline page, with its figures inside it and apart.
struct Report {
  std::string html;
  std::vector<Figure> figures;
};

/// Builds a report. Every text is escaped here, and what is empty is left out.
class Page {
 public:
  explicit Page(const std::string& title);

  /// Its heading appears once it has something in it.
  void section(const std::string& title) { waiting_section_ = title; }
  /// What follows, up to end_fold(), is shown on a click, and is printed only if it is open.
  void fold(const std::string& title);
  void end_fold();

  void verdict(const std::string& text, bool is_good);
  void paragraph(const std::string& text);
  void list(const std::string& heading, const std::vector<std::string>& items);
  void table(const Table& table);
  void small_table(const Table& table);
  /// The study, as it was written.
  void inputs(const Value& study);
  /// `rows` is HTML, of five columns.
  void calculation(const std::string& title, const std::string& where, const std::string& rows);
  /// A plot of the columns that the reader chooses from the sortable table, of the rows that are
  /// marked in `counted`.
  void explorer(const std::vector<bool>& counted);
  /// `rows` is HTML, from table_row().
  void sortable_table(const std::string& heading, const std::vector<std::string>& columns,
                      const std::string& rows);
  void figures(const std::string& heading, const std::vector<Figure>& figures,
               const std::string& note = "");
  /// Ends the page with the versions, the seed and the inputs' hashes of a result.
  Report finish(const Value& result);

 private:
  void heading(const std::string& text);

  Report report_;
  std::string waiting_section_;
  bool has_sections_ = false;
};

/// `keys` has the number that each cell sorts by, or NaN for a text.
std::string table_row(const std::vector<std::string>& cells, const std::vector<double>& keys);

}  // namespace prumo::host
