import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { SpellingGroup } from '../../index.js';

export const LIST_HEADING = `# The first value of each group replaces the others. Move the right one to the top, or type it there in quotes.
# Delete the lines that are to stay as they are, and give this list to --apply. The least sure groups come last.`;

/** In quotes, so that a space at an end or a line break can be seen. */
export function groupLines({ values }: SpellingGroup): string[] {
  return values.map(({ value, count }) => `${String(count).padStart(7)}  ${JSON.stringify(value)}`);
}

function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? '');
  } catch {
    return undefined;
  }
}

function isGroup(given: unknown): given is SpellingGroup {
  const { values } = (given ?? {}) as { values?: unknown };
  return Array.isArray(values) && values.every((one) => typeof one?.value === 'string');
}

/** Reads the list as it is printed, in any of its formats. Counts are passed over. */
export function readSpellingList(text: string, file: string): string[][] {
  const valuesOf = (group: SpellingGroup) => group.values.map(({ value }) => value);
  const whole = parsed(text);
  if (Array.isArray(whole) && whole.every(isGroup)) return whole.map(valuesOf);
  const groups: string[][] = [[]];
  for (const [at, untrimmed] of text.split('\n').entries()) {
    const line = untrimmed.trim();
    if (line.startsWith('#')) continue;
    const given = parsed(line.replace(/^\d+\s+(?=")/, ''));
    if (line === '') groups.push([]);
    else if (typeof given === 'string') groups.at(-1)!.push(given);
    else if (isGroup(given)) groups.push(valuesOf(given), []);
    else {
      const expected = String.raw`Expected a value in double quotes, with \" for a quote inside it`;
      throw new QdbError('data', `${file}:${at + 1}: ${expected}, but found ${quoted(line)}. Nothing was changed.`);
    }
  }
  return groups.filter((values) => values.length > 1);
}
