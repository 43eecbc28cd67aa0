/** All that a terminal would obey, but for tabs and line ends; and the marks that reverse the direction of text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const CONTROLS = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|\r(?!\n)/g;

/** Shows each control character as its symbol, such as ␛, so that stored text cannot command a terminal. */
export function neutralised(text: string): string {
  return text.replace(CONTROLS, (control) =>
    control < ' ' ? String.fromCharCode(0x2400 + control.charCodeAt(0)) : '�',
  );
}

/** Stored text for a table cell or a caption: neutralised, and on one line. */
export function onOneLine(text: string): string {
  if (!/[^ -~\xa0-\u2027]/.test(text)) return text;
  return neutralised(text)
    .replace(/\r?\n|[\u2028\u2029]/g, ' ↵ ')
    .replaceAll('\t', ' ');
}
