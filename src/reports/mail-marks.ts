/** What has a meaning in a mail's header. */
const SIGNS = '\n:,;<>"()\\@';
/** Unicode keeps the code points from here on for a program's own use. */
const FIRST_MARK = 0xfdd0;

/** A value with stand-ins for those signs, so that the header's shape is only what the template itself spelt. */
export function hidden(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[\n:,;<>"()\\@]/g, (sign) => String.fromCharCode(FIRST_MARK + SIGNS.indexOf(sign)));
}

export function restored(text: string): string {
  return text.replace(/[\ufdd0-\ufdda]/g, (mark) => SIGNS[mark.charCodeAt(0) - FIRST_MARK]!);
}
