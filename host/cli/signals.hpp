#pragma once

namespace prumo::host {

/// Ctrl-C asks the work to stop, and a second one stops it at once. A crash exits with status 3.
void handle_signals(bool answers_in_json);
/// After this, a stop adds no JSON of its own.
void note_answer_begun();
bool is_interrupted();

}  // namespace prumo::host
