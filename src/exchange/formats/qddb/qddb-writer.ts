import { firstWhere } from '../../../base/number-list.js';
import { wantedInstances } from '../../../records/chosen-attributes.js';
import type { Instance } from '../../../records/parse-records.js';
import type { Attribute } from '../../../schema/schema.js';
import { inPieces, type TextWriter } from '../../outgoing.js';

function presented(instances: readonly Instance[], indent: string): string {
  const lines = instances.map(({ attribute, text, fields }) =>
    attribute.type === 'group'
      ? `${indent}${attribute.name} (\n${presented(fields, `${indent}  `)}${indent})\n`
      : `${indent}${attribute.name} = "${text.replace(/["\n\\]/g, '\\$&')}"\n`,
  );
  return lines.join('');
}

export const writePresentation: TextWriter = (schema, hits, { attributes } = {}) =>
  inPieces(hits, ({ id, values }, position) => {
    const lines = presented(wantedInstances(schema.attributes, values, attributes), '');
    return `${position > 0 ? '\n' : ''}$NUMBER$ = "${id}";\n${lines}`;
  });

/** Each label has the attribute's place among `siblings`, and then the instance's number. */
function numbered(instances: readonly Instance[], siblings: readonly Attribute[], prefix: string): string {
  let number = 0;
  const lines = instances.map(({ attribute, text, fields }, at) => {
    number = attribute === instances[at - 1]?.attribute ? number + 1 : 1;
    const place = firstWhere(0, siblings.length, (one) => siblings[one]!.index >= attribute.index);
    const label = `${prefix}${place + 1}.${number}`;
    if (attribute.type === 'group') return numbered(fields, attribute.children, `${label}.`);
    // A value's own backslashes at the end of a line are doubled, to tell them from the one that continues it.
    return `${label} ${text.replace(/(?<!\\)\\+$(?![^\n])/gm, '$&$&').replaceAll('\n', '\\\n')}\n`;
  });
  return lines.join('');
}

/** The text of a classic Stable file. */
export const writeClassic: TextWriter = ({ attributes: all }, hits, { attributes } = {}) =>
  inPieces(hits, ({ id, values }) => `%0 V ${id}\n${numbered(wantedInstances(all, values, attributes), all, '%')}\n`);
