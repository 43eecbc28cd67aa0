import type { RE2JS } from 're2js';
import { QdbError } from '../../base/errors.js';
import { loadRegexCompiler } from '../../base/regex.js';
import { counted, quoted } from '../../base/text.js';

export interface Replacement {
  readonly find: string;
  /** Empty to take the text out. */
  readonly with: string;
  /** `find` is a regular expression, and `with` may name its groups as `$1`. */
  readonly regex?: boolean;
  readonly ignoreCase?: boolean;
}

/** A piece of the new text: itself, or the number or name of the group that gives it. */
type Piece = string | { readonly group: number | string };

const SPECIAL = /(\$(?:\d+|\{\w+\}|[$&])|\\[\d\\nt])/;
const ESCAPES: Record<string, string> = { $$: '$', '\\\\': '\\', '\\n': '\n', '\\t': '\t' };

function piecesOf(template: string, expression: RE2JS): Piece[] {
  return template.split(SPECIAL).map((piece, at) => {
    if (at % 2 === 0) return piece;
    if (piece in ESCAPES) return ESCAPES[piece]!;
    if (piece.startsWith('\\')) {
      throw new QdbError('usage', `Write $${piece[1]} for a group, not ${piece}. A backslash itself is \\\\.`);
    }
    const name = piece === '$&' ? '0' : piece.replace(/[${}]/g, '');
    const count = expression.groupCount();
    if (/^\d+$/.test(name) && Number(name) <= count) return { group: Number(name) };
    if (Object.hasOwn(expression.namedGroups(), name)) return { group: name };
    const wayOut = `Write $$ for a dollar sign, and \${1}0 for group 1 before a digit.`;
    const has = `${quoted(expression.pattern())} has ${counted(count, 'group')} in brackets`;
    throw new QdbError('usage', `${piece} names no group: ${has}. ${wayOut}`);
  });
}

function byExpression(expression: RE2JS, pieces: readonly Piece[]) {
  return (text: string) => {
    const match = expression.matcher(text);
    let result = '';
    let end: number | undefined;
    while (match.find()) {
      // As in sed, an empty match straight after another does not count, or `.*` would match twice.
      if (match.end() === end) continue;
      result += text.slice(end, match.start());
      for (const piece of pieces) result += typeof piece === 'string' ? piece : (match.group(piece.group) ?? '');
      end = match.end();
    }
    return result + text.slice(end);
  };
}

/** An accent may be stored apart from its letter. Either form is found, and no letter is torn from its accent. */
function literally({ find, with: replacement, ignoreCase }: Replacement) {
  const forms = new Set([find, find.normalize('NFC'), find.normalize('NFD')]);
  const escaped = [...forms].map((form) => form.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  const pattern = new RegExp(`(?:${escaped.join('|')})(?![\\u0300-\\u036f])`, ignoreCase ? 'giu' : 'gu');
  return (text: string) => text.replace(pattern, () => replacement);
}

/** Gives the function that replaces every occurrence in a text. */
export async function replacerFor(replacement: Replacement): Promise<(text: string) => string> {
  const { find, with: template, regex, ignoreCase } = replacement;
  if (typeof find !== 'string' || find === '') throw new QdbError('usage', 'Say which text to find.');
  if (typeof template !== 'string') {
    throw new QdbError('usage', 'Say what to replace it with. An empty text takes it out.');
  }
  if (!regex) return literally(replacement);
  const expression = (await loadRegexCompiler())(find, ignoreCase);
  return byExpression(expression, piecesOf(template, expression));
}
