import { groupBy } from '../../base/group-by.js';
import { hexFingerprint } from '../../base/hashing.js';
import { firstWhere } from '../../base/number-list.js';
import { type Knowledge, type Line, RecordMerge, repeatsBy } from '../../records/merge/merge-record.js';
import { textOfItem, valueIn } from '../../records/outline.js';
import {
  byAttribute,
  type Field,
  type Instance,
  isPresent,
  parseRecord,
  pastLine,
} from '../../records/parse-records.js';
import { withoutHeader } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import type { Form, FormConflict, NamedValue } from './form.js';

/** Gives the line of a field as a merge counts them, which is without the `%0` line. */
function lineFinder(bytes: Buffer): (field: Field) => number {
  const starts: number[] = [];
  for (let at = pastLine(bytes, 0); at < bytes.length; at = pastLine(bytes, at)) starts.push(at);
  return ({ start }) => firstWhere(0, starts.length, (line) => starts[line]! >= start);
}

/** Which of the opened instances each of a repeating group's is, as the form has said. */
function originsIn(schema: Schema, texts: { before: string; mine: string }, given: readonly Instance[]) {
  const [before, mine] = [Buffer.from(texts.before), Buffer.from(texts.mine)];
  const [lineBefore, lineInMine] = [lineFinder(before), lineFinder(mine)];
  const origins = new Map<number, number | undefined>();
  const note = (instances: readonly Instance[], olds: readonly Field[], news: readonly Field[]) => {
    const [oldsOf, newsOf] = [byAttribute(olds.filter(isPresent)), byAttribute(news.filter(isPresent))];
    const groups = instances.filter((one) => one.attribute.type === 'group' && isPresent(one));
    for (const [attribute, own] of groupBy(groups, (one) => one.attribute)) {
      const [ownOlds, ownNews] = [oldsOf(attribute), newsOf(attribute)];
      for (const [at, { was, fields }] of own.entries()) {
        const [old, fresh] = [ownOlds[attribute.repeats ? (was ?? 0) - 1 : at], ownNews[at]!];
        if (attribute.repeats) origins.set(lineInMine(fresh), old && lineBefore(old));
        if (old) note(fields, old.fields, fresh.fields);
      }
    }
  };
  note(given, parseRecord(schema, before)!.fields, parseRecord(schema, mine)!.fields);
  return origins;
}

/** Merges a form's text with the stored one, as git's driver would. The text is of use only without conflicts. */
export function mergeForm(
  schema: Schema,
  texts: Readonly<Record<'before' | 'mine' | 'theirs', string>>,
  given: readonly Instance[],
  choices: Form['choices'] = {},
): { body: string; conflicts: FormConflict[] } {
  const pathOf = ({ meaning, name }: Line) => schema.find(meaning!.path)[0]?.path ?? name!;
  const valuesIn = (line: Line | undefined): NamedValue[] => {
    if (!line?.meaning) return [];
    return line.meaning.opens ? line.children.flatMap(valuesIn) : [{ attribute: pathOf(line), text: valueIn(line) }];
  };
  const conflicts = new Map<string, FormConflict>();
  const [before, mine, theirs] = [texts.before, texts.mine, texts.theirs].map(withoutHeader) as [
    string,
    string,
    string,
  ];
  const settle: Knowledge['settle'] = (trio, groups) => {
    const within = groups.flatMap((group) => valuesIn(group).slice(0, 1));
    const versions = [trio.base, trio.ours, trio.theirs].map((line) => line && textOfItem(line));
    const key = hexFingerprint(JSON.stringify([within, versions]));
    if (Object.hasOwn(choices, key)) return choices[key] === 'mine' ? 'ours' : 'theirs';
    const attribute = pathOf((trio.ours ?? trio.theirs)!);
    const sides = { before: valuesIn(trio.base), mine: valuesIn(trio.ours), theirs: valuesIn(trio.theirs) };
    if (!conflicts.has(key)) conflicts.set(key, { key, attribute, within, ...sides });
    return undefined;
  };
  const origins = originsIn(schema, texts, given);
  const { text } = new RecordMerge(before, mine, theirs, repeatsBy(schema), { origins, settle });
  return { body: text, conflicts: [...conflicts.values()] };
}
