import type { InstanceInput, RecordInput } from '../../../records/input.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import { intervalOf } from '../../../schema/values.js';
import { dateOfSeconds } from '../../counted-dates.js';

/** Qddb can spell a date as whole seconds since 1970. A number that is a date as it stands, such as a year, stays. */
export function withSecondsAsDates(schema: Schema, input: RecordInput, group?: Attribute): RecordInput {
  const respelt = (attribute: Attribute | undefined, given: InstanceInput): InstanceInput => {
    if (attribute && given && typeof given === 'object') return withSecondsAsDates(schema, given, attribute);
    if (attribute?.type !== 'date' || typeof given !== 'string' || !/^-?\d+$/.test(given)) return given;
    return intervalOf(schema, 'date', given) ? given : (dateOfSeconds(Number(given)) ?? given);
  };
  return Object.fromEntries(
    Object.entries(input).map(([name, given]) => [
      name,
      [given].flat().map((one) => respelt(schema.child(group, name), one)),
    ]),
  );
}
