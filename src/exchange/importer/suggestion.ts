import { valuesAt } from '../../records/values.js';
import { guessRoles } from '../../relation/roles.js';
import type { Schema } from '../../schema/schema.js';
import type { Outcome } from './store-records.js';

/** A query that finds one of these records: by its picture if it has one, else by a word of its title. */
export function suggestedQuery(
  schema: Schema,
  examples: Outcome['examples'],
  hasPictures: boolean,
): string | undefined {
  for (const image of hasPictures ? schema.all.filter(({ type }) => type === 'image') : []) {
    const example = examples.find(({ values }) => valuesAt(values, image).length > 0);
    if (example) return `like(#${example.id})`;
  }
  const { titles } = guessRoles(
    schema,
    examples.map(({ values }) => values),
  );
  for (const attribute of titles.flat()) {
    if (attribute.type !== 'string' || attribute.excluded || attribute.separators !== undefined) continue;
    const words = examples.flatMap(({ values }) =>
      valuesAt(values, attribute)
        .join(' ')
        .split(/[\s,.;:]+/),
    );
    const word = words.find((one) => /^\p{L}{5,20}$/u.test(one));
    if (word) return `${attribute.path}:${word.toLowerCase()}`;
  }
  return examples[0] && `#${examples[0].id}`;
}
