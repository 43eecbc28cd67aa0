/** `A` for 0, and `AB` for 27. */
export function columnName(column: number): string {
  return (column >= 26 ? columnName(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** XML cannot hold most control characters, so workbooks write them as `_x000B_`. */
export function unescapedText(text: string): string {
  const plain = text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  return plain.replace(/\r\n?/g, '\n').trim();
}

export function escapedText(text: string): string {
  return text
    .replace(
      /_(?=x[\da-f]{4})|[^\t\n -\ufffd]/gi,
      (found) => `_x${found.charCodeAt(0).toString(16).padStart(4, '0').toUpperCase()}_`,
    )
    .replace(/[&<>"]/g, (found) => `&#${found.charCodeAt(0)};`);
}
