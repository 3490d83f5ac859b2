/** What the addon tells of a write. native/addon/guard/stream_calls.cc has the same numbers. */
export enum Fact {
  /** After it, raw mode is on, or the cursor is hidden, or the alternate screen is on. */
  Drawing = 1,
  /** It begins on the alternate screen. */
  OnAlternate = 2,
  /** It begins in the middle of an escape sequence. */
  InSequence = 4,
  /** A line feed in it does not return the cursor to the first column. */
  BareLineFeed = 8,
  /** Since the last write, a child or a secret's prompt has changed the screen for good. */
  Disturbed = 16,
  /** The shell has written over the picture. This comes alone, and the write has not been noted. */
  Overwritten = 32,
}
