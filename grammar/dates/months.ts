/** In English, French, German, Spanish, Italian, Dutch and Portuguese, without accents. */
const MONTHS = [
  'january janvier januar janner enero gennaio januari janeiro',
  'february fevrier februar febrero febbraio februari fevereiro',
  'march mars marz maerz marzo maart mrt mrz marco',
  'april avril abril aprile',
  'may mai mayo maggio mei maio',
  'june juin juni junio giugno junho',
  'july juillet juli julio luglio julho',
  'august aout agosto augustus',
  'september septembre septiembre setiembre settembre setembro',
  'october octobre oktober octubre ottobre outubro',
  'november novembre noviembre novembro',
  'december decembre dezember diciembre dicembre dezembro',
];

/** The number of the month that has this name, or alone begins with these three or more letters. */
export function monthNamed(word: string): number | undefined {
  if (word.length < 3) return undefined;
  const fits = (names: string) => names.startsWith(word) || names.includes(` ${word}`);
  const index = MONTHS.findIndex(fits);
  return index >= 0 && index === MONTHS.findLastIndex(fits) ? index + 1 : undefined;
}

/** In lower case and without accents. Raised and full-width characters become plain ones. */
export function plainLetters(text: string): string {
  const lower = text.toLowerCase();
  if (/^[ -~–]*$/.test(lower)) return lower;
  return lower
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}
