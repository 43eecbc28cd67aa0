import type { Attribute, Schema } from '../schema/schema.js';
import { instancesOf, type TextValues } from './values.js';

export const INDENT = '  ';

export function formatHeader(id: number, deleted = false): string {
  return `%0 ${deleted ? 'I' : 'V'} ${id}\n`;
}

/** The lines of one value, or of one instance of a group. */
export function formatInstance(attribute: Attribute, instance: string | TextValues, indent = ''): string {
  if (typeof instance !== 'string') {
    return `${indent}${attribute.name}:\n${formatAttributes(attribute.children, instance, indent + INDENT)}`;
  }
  const text = instance.includes('\n')
    ? instance.replace(/\n(?=(\n)?)/g, (_, empty?: string) => `\n${indent}+${empty ? '' : ' '}`)
    : instance;
  return `${indent}${attribute.name}: ${text}\n`;
}

function formatAttributes(attributes: readonly Attribute[], values: TextValues, indent: string): string {
  let text = '';
  for (const attribute of attributes) {
    for (const instance of instancesOf(values, attribute)) text += formatInstance(attribute, instance, indent);
  }
  return text;
}

/** A record as the tools write it, ending in a line feed. Without a number it has no `%0` line. */
export function formatRecord(schema: Schema, id: number | undefined, values: TextValues): string {
  return (id === undefined ? '' : formatHeader(id)) + formatAttributes(schema.attributes, values, '');
}
