import { instancesOf, type TextValues } from '../../records/values.js';
import type { Attribute } from '../../schema/schema.js';
import { inPieces, isWanted, type TextWriter } from '../outgoing.js';
import { fieldName, recName } from './rec-names.js';

/**
 * A rec file is flat, so an instance of a group is an empty field with the group's name, then its attributes under
 * names that start with the group's.
 */
export const writeRec: TextWriter = async function* (schema, hits, { name = 'Record', attributes: chosen } = {}) {
  const names = schema.all.map(fieldName);
  const fields = (attributes: readonly Attribute[], values: TextValues): string => {
    let text = '';
    for (const attribute of attributes.filter((one) => isWanted(one, chosen))) {
      for (const instance of instancesOf(values, attribute)) {
        text += `${names[attribute.index]}:`;
        if (typeof instance !== 'string') text += `\n${fields(attribute.children, instance)}`;
        // recutils joins a line that ends in a backslash to the next; the space prevents that.
        else text += ` ${instance.replace(/\\ *(?=\n|$)/g, '$& ').replaceAll('\n', '\n+ ')}\n`;
      }
    }
    return text;
  };
  const typed = (type: string, as: string) => {
    const ofType = schema.all.filter((attribute) => attribute.type === type).map(fieldName);
    return ofType.length > 0 ? `%type: ${ofType} ${as}\n` : '';
  };
  yield `%rec: ${recName(name.replace(/[^\p{L}\p{N}]+/gu, '_'))}\n${typed('integer', 'int')}${typed('real', 'real')}`;
  yield* inPieces(hits, ({ values }) => `\n${fields(schema.attributes, values)}`);
};
