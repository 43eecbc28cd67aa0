import type { AttributeNode, OptionNode } from '../../grammar/schema-tree.js';
import { QdbError } from '../base/errors.js';
import { keptNames } from '../pictures/known-features.js';
import { nameKey, type Schema } from '../schema/schema.js';
import { TEXT_CLASS } from './classes.js';

/** `unique` would not do for Key: it is blind to case, and file names are not. */
export const CATALOG_SCHEMA = `# A QBIC catalog. Add attributes of your own as you like.
# Keywords is searchable while the catalog has ${TEXT_CLASS}.

Key       required
Image     type image features ""
Keywords  exclude
Part      type region *
`;

const LAYOUT = { Key: 'string', Image: 'image', Keywords: 'string', Part: 'region' };

export function requireCatalog(schema: Schema, folder: string): void {
  for (const [name, type] of Object.entries(LAYOUT)) {
    const attribute = schema.child(undefined, name);
    if (attribute?.name === name && attribute.type === type) continue;
    throw new QdbError(
      'schema',
      `${folder} is a relation, but no QBIC catalog: its Schema lacks "${name} type ${type}". ` +
        'Add that with qschemamod, or use "qdb search".',
    );
  }
}

/** The names of the features that a catalog has. */
export function catalogFeatures(schema: Schema): string[] {
  const hasText = !schema.child(undefined, 'Keywords')?.excluded;
  return [...keptNames(schema, schema.child(undefined, 'Image')!), ...(hasText ? [TEXT_CLASS] : [])];
}

/** The Schema's text with just these features. Comments, and all else that the user wrote, stay. */
export async function withFeatures(text: string, features: readonly string[]): Promise<string> {
  const { parseSchemaTree } = await import('../../grammar/schema-parser.js');
  const endOf = (option: OptionNode) => (option.values.at(-1) ?? option).end;
  const setOption = (name: string, option: OptionNode['name'], written: string) => {
    const isWanted = (node: AttributeNode) => nameKey(node.name.text) === nameKey(name);
    const node = parseSchemaTree(text, () => '').attributes.find(isWanted)!;
    const present = node.options.find((other) => other.name === option);
    const last = node.options.at(-1);
    const end = present ? endOf(present) : last ? endOf(last) : node.name.end;
    const before = present ? text.slice(0, present.start) : `${text.slice(0, end)} `;
    text = (written ? before + written : before.replace(/[ \t]+$/, '')) + text.slice(end);
  };
  setOption('Image', 'features', `features "${features.filter((name) => name !== TEXT_CLASS).join(' ')}"`);
  // Excluded, not dropped: keywords may have been typed in.
  setOption('Keywords', 'exclude', features.includes(TEXT_CLASS) ? '' : 'exclude');
  return text;
}
