// What detection needs to see of a file.

/** How many bytes are a fair sample of a file. */
export const ENOUGH_TO_CHOOSE = 4096;

/** Bytes that 8-bit text does not hold, and that the upper half of a UTF-16 unit often is. */
export const CONTROL = /[\x01-\x07\x0e-\x19\x1c-\x1f]/;
