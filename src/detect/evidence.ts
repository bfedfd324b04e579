// What detection needs to see of a file.

/** How many bytes are a fair sample of a file. */
export const ENOUGH_TO_CHOOSE = 4096;

/** How many of a file's first bytes are kept as its *signature*, which tells what kind of file it is. */
export const SIGNATURE_LENGTH = 64;

/** Control bytes that 8-bit text does not have, but that are common as the upper byte of a UTF-16 unit. */
export const CONTROL = /[\x01-\x07\x0e-\x19\x1c-\x1f]/;
