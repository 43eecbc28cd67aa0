import { QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import { slotsByValue, speltAttribute } from '../../query/spellings/spellings.js';
import type { Session } from '../session.js';
import { type BatchOptions, overQuery } from '../writing/by-query.js';
import type { AmongOptions } from './alike-values.js';
import { rewriteValues } from './rewrite-values.js';

export type RespellOptions = AmongOptions & BatchOptions;

/** What each value is to become. */
function replacements(groups: readonly (readonly string[])[]): Map<string, string> {
  const kept = new Map<string, string>();
  for (const values of groups) {
    if (!Array.isArray(values) || !values.every((value) => typeof value === 'string') || !values[0]?.trim()) {
      throw new QdbError(
        'usage',
        'A group is a list of values that starts with the one to keep, which cannot be empty.',
      );
    }
    for (const value of values) {
      const other: string = kept.get(value) ?? values[0];
      if (other !== values[0]) {
        const twice = `${quoted(value)} is in the group of ${quoted(other)} and in that of ${quoted(values[0])}`;
        throw new QdbError('data', `${twice}. Take it out of one, or join the two. Nothing was changed.`);
      }
      kept.set(value, other);
    }
  }
  return new Map([...kept].filter(([value, into]) => value !== into));
}

export async function respell(
  session: Session,
  name: string,
  groups: readonly (readonly string[])[],
  { query = '', ...options }: RespellOptions,
) {
  const into = replacements(groups);
  let unused: string[] = [];
  const report = await overQuery(session, query, { ...options, tidies: true }, async (batch) => {
    const { snapshot } = batch.changes;
    const attribute = speltAttribute(snapshot, name);
    const byValue = slotsByValue(snapshot, snapshot.live, attribute);
    unused = [...into.keys()].filter((value) => !byValue.has(value));
    const holders = new Set(
      [...into.keys()].flatMap((value) => byValue.get(value) ?? []).map((slot) => snapshot.idOf(slot)),
    );
    return (id) => {
      if (!holders.has(id)) return;
      rewriteValues(batch, id, (value) => (value.attribute === attribute && into.get(value.text)) || value.text);
    };
  });
  if (unused.length > 0) {
    const warn = options.onWarning ?? ((message: string) => session.reporter.warn(message));
    const more = unused.length > 1 ? `, nor ${counted(unused.length - 1, 'more value')} of the list` : '';
    warn(`No record has the ${name} ${quoted(unused[0]!)}${more}.`);
  }
  return report;
}
