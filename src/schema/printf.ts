const CONVERSION = /%%|%([-+ 0#']*)([1-9]\d?)?(?:\.(\d{0,2}))?(?:ll?|[Lh])?([diufFeEgGxXo])/g;

export function numberFormatProblem(format: string): string | undefined {
  const conversions = [...format.matchAll(CONVERSION)].filter(([whole]) => whole !== '%%');
  if (conversions.length === 1 && !format.replace(CONVERSION, '').includes('%')) return undefined;
  return 'A number format needs one conversion, as in "%d", "%05d" or "$%.2f". Write "%%" for a percent sign.';
}

/**
 * As C's printf, but exact for whole numbers of any size. The flag `'` puts commas between thousands.
 * `exactly` gives the digits for `%f`, without a sign, of a decimal that `value` only comes near to.
 */
export function formatNumber(format: string, value: number | bigint, exactly?: (places: number) => string): string {
  return format.replace(CONVERSION, (whole, flags: string, width = '0', precision?: string, letter = '') => {
    if (whole === '%%') return '%';
    const places = precision === undefined ? undefined : Number(precision);
    let digits =
      exactly && 'fF'.includes(letter)
        ? exactly(places ?? 6)
        : digitsOf(value < 0 ? -value : value, letter.toLowerCase(), places);
    if (flags.includes("'") && !'xXo'.includes(letter)) digits = digits.replace(/^\d+/, withCommas);
    let sign = value < 0 ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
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

function digitsOf(size: number | bigint, letter: string, places: number | undefined): string {
  if (letter === 'f') return fixed(size, places ?? 6);
  if (letter === 'e') return exponential(Number(size), places ?? 6);
  if (letter === 'g') return general(Number(size), places === 0 ? 1 : (places ?? 6));
  const whole = BigInt(typeof size === 'bigint' ? size : Math.round(size));
  return whole.toString(letter === 'x' ? 16 : letter === 'o' ? 8 : 10).padStart(places ?? 0, '0');
}

function fixed(size: number | bigint, places: number): string {
  if (typeof size === 'number' && !Number.isInteger(size)) return size.toFixed(Math.min(places, 100));
  return `${BigInt(size)}${places > 0 ? '.' : ''}${'0'.repeat(places)}`;
}

function exponential(size: number, places: number): string {
  return size.toExponential(places).replace(/e([+-])(\d)$/, 'e$10$2');
}

function general(size: number, significant: number): string {
  const long = exponential(size, significant - 1);
  const exponent = Number(long.split('e')[1]);
  const text = exponent >= -4 && exponent < significant ? fixed(size, significant - 1 - exponent) : long;
  return text.includes('.') ? text.replace(/\.?0*(e.*)?$/, '$1') : text;
}
