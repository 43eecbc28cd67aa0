/** The source of a pattern for a decimal number with no sign or exponent: `2`, `2.`, `2.5` or `.5`. */
export const PLAIN_DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)`;

/** A whole text that is a decimal number, with or without a sign and an exponent. */
export const DECIMAL = new RegExp(String.raw`^[+-]?${PLAIN_DECIMAL}(?:e[+-]?\d+)?$`, 'i');
