/** The settings that all formats share: Perl's `$:` and `$^L`. */
export const formatSettings = { lineBreakCharacters: " \n-", formfeed: "\f" };
