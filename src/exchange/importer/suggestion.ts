import { valuesAt } from '../../records/values.js';
import type { Schema } from '../../schema/schema.js';
import type { Outcome } from './store-records.js';

/** A query that finds one of these records: by its picture if it has one, else by a word of its title. */
export function suggestedQuery(
  schema: Schema,
  examples: Outcome['examples'],
  hasPictures: boolean,
): string | undefined {
  const searchable = schema.all.filter(({ excluded, separators }) => !excluded && separators === undefined);
  for (const image of hasPictures ? schema.all.filter(({ type }) => type === 'image') : []) {
    const example = examples.find(({ values }) => valuesAt(values, image).length > 0);
    if (example) return `like(#${example.id})`;
  }
  const texts = searchable.filter(({ type }) => type === 'string');
  const titles = texts.filter(({ name }) => /^(?:title|name)$/i.test(name));
  for (const attribute of [...titles, ...texts]) {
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
