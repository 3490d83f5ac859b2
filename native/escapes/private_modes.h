#pragma once

#include "mode_table.h"
#include "sequence.h"

namespace ttysig {

// The private modes (CSI ? … h and l) that differ from a new terminal's.
class PrivateModes {
 public:
  // Returns whether it is a mode that we follow.
  bool set(unsigned mode, bool on);
  void softReset();
  // Becomes `target`, and adds the sequences that make a terminal do the same.
  void changeTo(const PrivateModes& target, SequenceBuffer& out);

  // Adds the sequences that reset every mode that we follow, but for the user's preferences.
  static void resetAll(SequenceBuffer& out);

  bool changed(unsigned mode) const;
  // Whether the terminal sends input that no key stands for.
  bool sendReports() const;
  // Resets the modes that change or add input.
  void resetInput();
  // Takes every mode that was ever changed for changed.
  void assumeAllUsed();

 private:
  static constexpr size_t kMost = 32;

  bool has(size_t row) const;
  uint32_t changedRows() const;
  void keepOnly(uint32_t rows);

  // Rows of the table of modes, oldest change first: where modes compete, the last one wins.
  uint8_t rows_[kMost] = {};
  size_t count_ = 0;
  uint32_t everChanged_ = 0;
  // The rows that some terminals have reset, and others have not. They get reset, but not set
  // again.
  uint32_t doubtful_ = 0;
};

}  // namespace ttysig
