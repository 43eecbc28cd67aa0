import { instancesOf, type TextValues } from '../../records/values.js';
import type { Attribute } from '../../schema/schema.js';
import { inPieces, isWanted, type TextWriter } from '../outgoing.js';

type Chosen = readonly Attribute[] | undefined;

function chosenInstances(values: TextValues, attribute: Attribute, chosen: Chosen) {
  return isWanted(attribute, chosen) ? instancesOf(values, attribute) : [];
}

function presented(attributes: readonly Attribute[], values: TextValues, indent: string, chosen: Chosen): string {
  let text = '';
  for (const attribute of attributes) {
    for (const instance of chosenInstances(values, attribute, chosen)) {
      text +=
        typeof instance === 'string'
          ? `${indent}${attribute.name} = "${instance.replace(/["\n\\]/g, '\\$&')}"\n`
          : `${indent}${attribute.name} (\n${presented(attribute.children, instance, `${indent}  `, chosen)}${indent})\n`;
    }
  }
  return text;
}

export const writePresentation: TextWriter = (schema, hits, { attributes } = {}) =>
  inPieces(hits, ({ id, values }, position) => {
    return `${position > 0 ? '\n' : ''}$NUMBER$ = "${id}";\n${presented(schema.attributes, values, '', attributes)}`;
  });

function numbered(attributes: readonly Attribute[], values: TextValues, prefix: string, chosen: Chosen): string {
  let text = '';
  for (const [place, attribute] of attributes.entries()) {
    for (const [at, instance] of chosenInstances(values, attribute, chosen).entries()) {
      const label = `${prefix}${place + 1}.${at + 1}`;
      // A value's own backslashes at the end of a line are doubled, to tell them from the one that continues it.
      text +=
        typeof instance === 'string'
          ? `${label} ${instance.replace(/\\+$(?![^\n])/gm, '$&$&').replaceAll('\n', '\\\n')}\n`
          : numbered(attribute.children, instance, `${label}.`, chosen);
    }
  }
  return text;
}

/** The text of a classic Stable file. */
export const writeClassic: TextWriter = (schema, hits, { attributes } = {}) =>
  inPieces(hits, ({ id, values }) => `%0 V ${id}\n${numbered(schema.attributes, values, '%', attributes)}\n`);
