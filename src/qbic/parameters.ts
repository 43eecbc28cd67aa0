import { DECIMAL } from '../../grammar/decimal.js';
import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';

/** How one feature takes part in a query. */
export interface FeatureParameters {
  /** A class such as `QbColorFeatureClass`, or the name of any feature. */
  readonly name: string;
  /** 1 by default. */
  readonly weight?: number;
  /** Passes run from the lowest up; 0 by default. */
  readonly pass?: number;
  /** 1 makes this pass's distance replace that of the passes before, to which it is otherwise added. */
  readonly combine?: 0 | 1;
  /** Carried along, but it changes no answer: the table of neighbours gives what a scan gives. */
  readonly precomputed?: boolean;
  /** Further features that are measured along with this one, each at its own weight times `weight`. */
  readonly codes?: Readonly<Record<string, number>>;
}

const NAME = /^[a-z]\w*$/i;
const AMOUNT = {
  expected: 'a number from 0 to a million',
  fits: (text: string) => DECIMAL.test(text) && !/^[+-]/.test(text) && Number(text) <= 1e6,
};
const SWITCH = { expected: '0 or 1', fits: (text: string) => /^[01]$/.test(text) };
const LETTERS = new Map<string, typeof AMOUNT & { member: 'weight' | 'pass' | 'combine' | 'precomputed' }>([
  ['W', { ...AMOUNT, member: 'weight' }],
  ['O', { expected: 'a whole number from 0 up', fits: (text: string) => /^\d{1,9}$/.test(text), member: 'pass' }],
  ['C', { ...SWITCH, member: 'combine' }],
  ['T', { ...SWITCH, member: 'precomputed' }],
]);

/** Reads `Class[:W=weight][:O=pass][:C=combine][:T=precomputed][:code=weight]…`, as `QbQBE -f` takes it. */
export function featureParametersFromString(text: string): FeatureParameters {
  const refuse = (problem: string) =>
    new QdbError('usage', `In ${quoted(text)}, ${problem}. Write it as Class[:W=weight][:O=pass][:C=0|1].`);
  const [name = '', ...settings] = text.split(':').map((piece) => piece.trim());
  if (!NAME.test(name)) throw refuse('the name of a class must come first');
  const members = new Map<string, number | boolean>();
  const codes = new Map<string, number>();
  for (const setting of settings) {
    const [, label = '', value = ''] = /^([a-z]\w*)=(.*)$/i.exec(setting) ?? [];
    const letter = LETTERS.get(label.toUpperCase());
    if (!letter && label.length < 2) throw refuse(`${quoted(setting)} is no parameter`);
    const { fits, expected } = letter ?? AMOUNT;
    if (!fits(value)) throw refuse(`${label} must be ${expected}`);
    if (letter ? members.has(letter.member) : codes.has(label)) throw refuse(`${label} is given twice`);
    if (letter) members.set(letter.member, letter.member === 'precomputed' ? value === '1' : Number(value));
    else codes.set(label, Number(value));
  }
  return { name, ...Object.fromEntries(members), ...(codes.size > 0 && { codes: Object.fromEntries(codes) }) };
}

/** The opposite of `featureParametersFromString`. */
export function featureParametersToString(parameters: FeatureParameters): string {
  const codes = Object.entries(parameters.codes ?? {});
  const names = [parameters.name, ...codes.map(([code]) => code)];
  const odd = names.find((name, at) => !NAME.test(name) || (at > 0 && name.length < 2));
  if (odd !== undefined) {
    throw new QdbError(
      'usage',
      `${quoted(String(odd))} cannot name a class or a code. Use a word of letters and digits.`,
    );
  }
  const letters = [...LETTERS].flatMap(([letter, { member }]) =>
    parameters[member] === undefined ? [] : `${letter}=${Number(parameters[member])}`,
  );
  return [parameters.name, ...letters, ...codes.map(([code, weight]) => `${code}=${weight}`)].join(':');
}

/** Either form passes the same checks. */
export function checkedParameters(given: string | FeatureParameters): FeatureParameters {
  return featureParametersFromString(typeof given === 'string' ? given : featureParametersToString(given));
}
