const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

export function escapeHtml(text: string): string {
  return /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, (sign) => ENTITIES[sign]!) : text;
}

/** Right in an element and in an attribute. A control character that XML has no way to hold becomes U+FFFD. */
export function escapeXml(text: string): string {
  if (!/[^\x20-\ud7ff]/.test(text)) return escapeHtml(text);
  return escapeHtml(text)
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);
}
