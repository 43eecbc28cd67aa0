import { guardedFromFormula } from '../base/formulas.js';
import { escapeHtml, escapeXml } from '../base/markup.js';
import { hidden } from './mail-marks.js';

/** A kind of file that a template can make, and how a value stays a value in it. */
export interface Kind {
  readonly extension: string;
  readonly mediaType: string;
  /** Spells what one `{{ }}` prints: a value, or the several of an attribute that repeats. */
  readonly escape: (texts: readonly string[]) => string;
}

export function joinValues(texts: readonly string[]): string {
  return texts.join(texts.some((text) => text.includes(',')) ? '; ' : ', ');
}

function csvCell(text: string): string {
  const guarded = guardedFromFormula(text, { mayBeNumber: true });
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export const KINDS = {
  html: { extension: 'html', mediaType: 'text/html', escape: (texts) => escapeHtml(joinValues(texts)) },
  txt: { extension: 'txt', mediaType: 'text/plain', escape: joinValues },
  csv: { extension: 'csv', mediaType: 'text/csv', escape: (texts) => csvCell(texts.join('; ')) },
  xml: { extension: 'xml', mediaType: 'application/xml', escape: (texts) => escapeXml(joinValues(texts)) },
  json: {
    extension: 'json',
    mediaType: 'application/json',
    escape: (texts) => JSON.stringify(joinValues(texts)).slice(1, -1),
  },
  eml: { extension: 'eml', mediaType: 'message/rfc822', escape: (texts) => texts.map(hidden).join(', ') },
} as const satisfies Record<string, Kind>;

/** What a page may do: show itself. It can run no script, and can load and send nothing. */
export const PAGE_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'";

/** Puts the policy before anything that the template wrote, where nothing can undo it. */
export function withPagePolicy(page: string): string {
  const head = `<meta charset="utf-8">\n<meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}">`;
  return `<!doctype html>\n${head}\n${page.replace(/^\s*<!doctype html>\s*/i, '')}`;
}
