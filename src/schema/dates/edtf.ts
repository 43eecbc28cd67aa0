const SEASONS = ['Spring', 'Summer', 'Autumn', 'Winter'];

/** One end of an EDTF interval: its year, what follows the year, and its mark of doubt. */
const END = /^(-?\d{4}|Y-?\d{5,})((?:-[\dX]{2}){0,2}(?:T[\d:Z+-]+)?)([?~%]?)$/;

function respellEnd(end: string): string {
  const [, digits, rest = '', doubt] = END.exec(end) ?? [];
  if (!digits) return end;
  const year = Number(digits.replace('Y', ''));
  // EDTF has a year 0, which is 1 BC.
  const yearBC = year <= 0 ? 1 - year : undefined;
  const season = /^-2[1-4]$/.test(rest) ? `${SEASONS[Number(rest[2]) - 1]} ` : '';
  if (season || !rest) return `${season}${yearBC ? `${yearBC} BC` : digits}${doubt}`;
  return yearBC ? `-${String(yearBC).padStart(4, '0')}${rest}${doubt}` : end;
}

/**
 * An EDTF date in a spelling that means the same here: `2001-21` as `Spring 2001`, and `-0450` as `451 BC`.
 * Any other text comes back unchanged.
 */
export function respellEdtf(text: string): string {
  const ends = text.split('/');
  const isEdtf = ends.length <= 2 && ends.every((end) => /^(?:\.\.|[\dX]{4}[?~%]?)?$/.test(end) || END.test(end));
  return isEdtf ? ends.map(respellEnd).join('/') : text;
}
