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
