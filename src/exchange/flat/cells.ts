import type { Attribute } from '../../schema/schema.js';
import { instancesOf, type Tree } from '../outgoing.js';

/** An attribute's values in one record, in a list for each level above it that repeats. */
export type Nested = string | Nested[];

/** Between instances, and between the instances inside each of those. Anything deeper is written as JSON. */
const SEPARATORS = [';', '|'];

/** The groups around an attribute, outermost first, and then the attribute. */
export function lineageOf(attribute: Attribute): Attribute[] {
  return attribute.parent ? [...lineageOf(attribute.parent), attribute] : [attribute];
}

function nestedAt(tree: Tree, lineage: readonly Attribute[], level = 0): Nested {
  const { name, repeats } = lineage[level]!;
  const inner = (instance: unknown) =>
    level + 1 === lineage.length ? (instance as string) : nestedAt(instance as Tree, lineage, level + 1);
  const instances = instancesOf(Object.hasOwn(tree, name) ? tree[name] : undefined).map(inner);
  // A single attribute that was typed twice by mistake shows both values.
  return repeats || instances.length > 1 ? instances : (instances[0] ?? '');
}

function joined(nested: Nested, depth: number, level = 0): string {
  if (typeof nested === 'string') {
    let text = nested;
    for (let used = 0; used < depth; used++) text = text.replaceAll(SEPARATORS[used]!, `\\${SEPARATORS[used]}`);
    return text;
  }
  const parts = nested.map((inner) => joined(inner, depth, level + 1));
  while (parts.at(-1) === '') parts.pop();
  const separator = level === 1 ? ' | ' : '; ';
  // A space keeps a final backslash from escaping the separator.
  return parts.map((part, at) => (part.endsWith('\\') && at + 1 < parts.length ? `${part} ` : part)).join(separator);
}

function hasValue(nested: Nested): boolean {
  return typeof nested === 'string' ? nested !== '' : nested.some(hasValue);
}

/** A function from a record's stored values to the one cell that holds all the values of an attribute. */
export function cellWriter(leaf: Attribute): (values: Tree) => string {
  const lineage = lineageOf(leaf);
  const depth = lineage.filter(({ repeats }) => repeats).length;
  return (values) => {
    const nested = nestedAt(values, lineage);
    if (depth <= SEPARATORS.length) return joined(nested, depth);
    return hasValue(nested) ? JSON.stringify(nested) : '';
  };
}

/** A spreadsheet would run such text as a formula; a leading apostrophe makes it text. */
export function guardedFromFormula(text: string): string {
  return /^'*[=+\-@]/.test(text) ? `'${text}` : text;
}
