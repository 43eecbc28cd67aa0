import { counted, quoted } from '../../base/text.js';
import type { Segment } from '../../keywords/segment.js';
import { isUndated } from '../../schema/dates.js';
import type { Attribute } from '../../schema/schema.js';
import type { QuerySource } from '../context.js';
import { liveHolders } from '../live-holders.js';
import { intervalPicker } from '../terms/interval-terms.js';

/** The values that are in no range, not even one without ends. */
function valuesInNoRange(segment: Segment, attribute: Attribute): number[] {
  const { firstValue, valueCount } = segment.column(attribute);
  const picked = intervalPicker(attribute)(segment);
  const isPicked = new Uint8Array(valueCount);
  for (let at = 0; at < picked.length; at++) isPicked[picked[at]! - firstValue] = 1;
  const others: number[] = [];
  for (let value = 0; value < valueCount; value++) if (!isPicked[value]) others.push(value);
  return others;
}

/** What a range over a number or date attribute has to pass over. `n.d.` is no mistake, and alone gives no warning. */
export function unjudgedWarning({ snapshot, shellName }: QuerySource, attribute: Attribute): string | undefined {
  let [mistyped, undated] = [0, 0];
  let example: string | undefined;
  for (const segment of snapshot.segments) {
    const column = segment.column(attribute);
    for (const value of segment.memo(`in no range ${attribute.index}`, () => valuesInNoRange(segment, attribute))) {
      const { length } = liveHolders(snapshot, segment, column.firstValue + value);
      if (length === 0) continue;
      const text = column.text(value);
      if (attribute.type === 'date' && isUndated(text)) undated += length;
      else [mistyped, example] = [mistyped + length, example ?? text];
    }
  }
  if (example === undefined) return undefined;
  const kind = attribute.type === 'date' ? 'a date' : attribute.type === 'integer' ? 'a whole number' : 'a number';
  const which = `${mistyped > 1 ? 'such as ' : ''}${quoted(example)}, which is not ${kind}`;
  const others = undated > 0 ? ` It also passes over ${counted(undated, 'value')} given as undated.` : '';
  return `The range could not judge ${counted(mistyped, 'value')} of ${attribute.path}, ${which}; "qdb check ${shellName}" lists ${mistyped > 1 ? 'them' : 'it'}.${others}`;
}
