import { QdbError } from '../../../base/errors.js';
import { didYouMean } from '../../../base/spelling.js';
import type { Rgb } from '../image-processing/oklab.js';

/** Reads a CSS colour name, `#rgb` or `#rrggbb`. */
export async function parseColor(text: string): Promise<Rgb> {
  const digits = /^#([\da-f]{3}|[\da-f]{6})$/i.exec(text)?.[1];
  if (digits !== undefined) {
    const value = Number.parseInt(digits.length === 3 ? digits.replace(/./g, '$&$&') : digits, 16);
    return [value >> 16, (value >> 8) & 255, value & 255];
  }
  const names = new Map(Object.entries((await import('color-name')).default));
  const name = text.toLowerCase().replace(/[\s_-]/g, '');
  const named = names.get(name);
  if (named !== undefined) return named;
  const expected = 'Expected a CSS name such as red or navy, or digits such as #c33 or #cc3333.';
  throw new QdbError('query', `Unknown colour "${text}".${didYouMean(name, names.keys())} ${expected}`);
}
