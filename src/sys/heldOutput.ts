/** Output that `sys` holds back: the start of a character that is going to a console of Windows. */
export const heldOutput: {
  /** Writes it as it is. The exit calls this last. */
  show: (() => void) | undefined;
} = { show: undefined };
