import type { Instance } from './parse-records.js';

export const INDENT = '  ';

export function formatHeader(id: number, deleted = false): string {
  return `%0 ${deleted ? 'I' : 'V'} ${id}\n`;
}

/** What follows `Name:` for a value, on `+` lines where it has line ends. */
export function formatValue(text: string, indent: string): string {
  if (!text.includes('\n')) return ` ${text}\n`;
  return ` ${text.replace(/\n(?=(\n)?)/g, (_, empty?: string) => `\n${indent}+${empty ? '' : ' '}`)}\n`;
}

export function formatInstances(instances: readonly Instance[], indent = ''): string {
  let lines = '';
  for (const { attribute, text, fields } of instances) {
    const rest =
      attribute.type === 'group' ? `\n${formatInstances(fields, indent + INDENT)}` : formatValue(text, indent);
    lines += `${indent}${attribute.name}:${rest}`;
  }
  return lines;
}
