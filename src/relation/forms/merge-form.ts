import { hexFingerprint } from '../../base/hashing.js';
import { type Line, RecordMerge, repeatsBy } from '../../records/merge/merge-record.js';
import { textOfItem, valueIn } from '../../records/outline.js';
import type { Schema } from '../../schema/schema.js';
import type { Form, FormConflict, NamedValue } from './form.js';

const bodyOf = (numbered: string) => numbered.slice(numbered.indexOf('\n') + 1);

/** Merges a form's text with the stored one, as git's driver would. The text is of use only without conflicts. */
export function mergeForm(
  schema: Schema,
  texts: Readonly<Record<'before' | 'mine' | 'theirs', string>>,
  choices: Form['choices'] = {},
): { body: string; conflicts: FormConflict[] } {
  const pathOf = ({ meaning, name }: Line) => schema.find(meaning!.path)[0]?.path ?? name!;
  const valuesIn = (line: Line | undefined): NamedValue[] => {
    if (!line?.meaning) return [];
    return line.meaning.opens ? line.children.flatMap(valuesIn) : [{ attribute: pathOf(line), text: valueIn(line) }];
  };
  const conflicts: FormConflict[] = [];
  const [before, mine, theirs] = [texts.before, texts.mine, texts.theirs].map(bodyOf) as [string, string, string];
  const { text } = new RecordMerge(before, mine, theirs, repeatsBy(schema), (trio, groups) => {
    const within = groups.flatMap((group) => valuesIn(group).slice(0, 1));
    const versions = [trio.base, trio.ours, trio.theirs].map((line) => line && textOfItem(line));
    const key = hexFingerprint(JSON.stringify([within, versions]));
    if (Object.hasOwn(choices, key)) return choices[key] === 'mine' ? 'ours' : 'theirs';
    const attribute = pathOf((trio.ours ?? trio.theirs)!);
    const sides = { before: valuesIn(trio.base), mine: valuesIn(trio.ours), theirs: valuesIn(trio.theirs) };
    if (!conflicts.some((one) => one.key === key)) conflicts.push({ key, attribute, within, ...sides });
    return undefined;
  });
  return { body: text, conflicts };
}
