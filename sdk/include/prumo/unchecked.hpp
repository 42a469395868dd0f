#pragma once

#include <prumo/ext/unchecked.h>

#include <string>

namespace prumo {

/// Takes the ways to fail that apply to the reported design and were not checked. List only those
/// that apply: noise hides warnings.
class Unchecked {
 public:
  Unchecked(const prumo_unchecked_list* raw, const char* member) : raw_(raw), member_(member) {}

  /// `name` is in snake_case. Entries that share `name` and `why` are merged, so keep members and
  /// figures out of `why`. A code's entries are of the member in hand.
  void add(const std::string& name, const std::string& why) const { add(name, why, member_); }
  void add(const std::string& name, const std::string& why, const std::string& member) const {
    raw_->add(raw_->context, name.c_str(), why.c_str(), member.c_str());
  }

 private:
  const prumo_unchecked_list* raw_;
  const char* member_;
};

}  // namespace prumo
