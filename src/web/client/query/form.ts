import type { Attribute, Schema } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';
import { type TermBox, termBox, wordsBox } from './boxes.js';
import type { Query } from './query.js';
import { rangeBox } from './ranges.js';
import { isOrdered, termsAbout, wholeValueText } from './terms.js';

/** One of the attribute's choices, whole. */
function choiceBox(attribute: Attribute): TermBox {
  const read = (query: Query) => {
    for (const { term, asks } of termsAbout(query, attribute)) {
      const choice = asks.kind === 'whole' && attribute.choices!.find((one) => fold(one) === fold(asks.text));
      if (choice) return { owned: [term], text: choice };
    }
    return { owned: [], text: '' };
  };
  return termBox(read, (choice) => wholeValueText(attribute, choice));
}

/** The form's box for an attribute. */
export function formBox(schema: Schema, attribute: Attribute): TermBox {
  if (attribute.choices) return choiceBox(attribute);
  return isOrdered(attribute) ? rangeBox(schema, attribute) : wordsBox(attribute);
}
