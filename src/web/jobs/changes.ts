import type { Difference, Relation } from '../../index.js';
import { difference } from '../../records/difference.js';
import { LazyRecord } from '../../records/stored-record.js';
import type { ApiChange } from '../api.js';

/** A difference as the API gives it, in the history and in a preview. */
export function changeOf({ schema }: Relation, { id, before, after, attributes }: Difference): ApiChange {
  const kind = before === '' ? 'added' : after === '' ? 'deleted' : 'changed';
  // `difference` expects a header line and a last line break, as a record has them.
  const framed = (text: string) => (id === undefined ? `\n${text.replace(/\n?$/, '\n')}` : text);
  const lines =
    attributes.length > 0 ? [] : difference(framed(before), framed(after)).filter((line) => line[0] !== ' ');
  const values = id === undefined ? {} : new LazyRecord(schema, id, Buffer.from(after || before)).values;
  return { id, kind, values, attributes, lines };
}
