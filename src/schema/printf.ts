import Big from 'big.js';

const CONVERSION = /%%|%([-+ 0#']*)([1-9]\d?)?(?:\.(\d{0,2}))?(?:ll?|[Lh])?([diufFeEgGxXo])/g;

export function numberFormatProblem(format: string): string | undefined {
  const conversions = [...format.matchAll(CONVERSION)].filter(([whole]) => whole !== '%%');
  if (conversions.length === 1 && !format.replace(CONVERSION, '').includes('%')) return undefined;
  return 'A number format needs one conversion, as in "%d", "%05d" or "$%.2f". Write "%%" for a percent sign.';
}

/** The exact value of a well-typed number, which may have a plus sign that Big refuses. */
export function exactNumber(text: string): Big {
  return new Big(text.replace(/^\+/, ''));
}

/**
 * As C's printf, but exact in decimal, with halves rounded away from zero: 2.675 is 2.68, where C gives 2.67.
 * The flag `'` puts commas between thousands.
 */
export function formatNumber(format: string, value: Big): string {
  return format.replace(CONVERSION, (whole, flags: string, width = '0', precision?: string, letter = '') => {
    if (whole === '%%') return '%';
    let digits = digitsOf(value.abs(), letter.toLowerCase(), precision === undefined ? undefined : Number(precision));
    if (flags.includes("'") && !'xXo'.includes(letter)) digits = digits.replace(/^\d+/, withCommas);
    let sign = value.lt(0) ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
    if (flags.includes('#')) sign += letter === 'o' ? '0' : 'xX'.includes(letter) ? '0x' : '';
    if (flags.includes('0') && !flags.includes('-')) digits = digits.padStart(Number(width) - sign.length, '0');
    const text = letter === letter.toUpperCase() ? (sign + digits).toUpperCase() : sign + digits;
    return flags.includes('-') ? text.padEnd(Number(width)) : text.padStart(Number(width));
  });
}

function withCommas(digits: string): string {
  const head = digits.length % 3 || 3;
  return digits.slice(0, head) + digits.slice(head).replace(/.../g, ',$&');
}

function digitsOf(size: Big, letter: string, places: number | undefined): string {
  if (letter === 'f') return size.toFixed(places ?? 6);
  if (letter === 'e') return exponential(size, places ?? 6);
  if (letter === 'g') return general(size, places === 0 ? 1 : (places ?? 6));
  const whole = BigInt(size.toFixed(0));
  return whole.toString(letter === 'x' ? 16 : letter === 'o' ? 8 : 10).padStart(places ?? 0, '0');
}

function exponential(size: Big, places: number): string {
  return size.toExponential(places).replace(/e([+-])(\d)$/, 'e$10$2');
}

function general(size: Big, significant: number): string {
  const long = exponential(size, significant - 1);
  const exponent = Number(long.split('e')[1]);
  const text = exponent >= -4 && exponent < significant ? size.toFixed(significant - 1 - exponent) : long;
  return text.includes('.') ? text.replace(/\.?0*(e.*)?$/, '$1') : text;
}
