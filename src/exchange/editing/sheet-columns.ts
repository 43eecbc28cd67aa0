import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { TextValues } from '../../records/values.js';
import type { Numbering } from '../../relation/numbering.js';
import { type Attribute, leavesOf, nameKey, type Schema } from '../../schema/schema.js';
import { DISTANCE_HEADING, ID_HEADING, VERSION_HEADING } from '../incoming.js';
import type { EditingLayout } from '../outgoing.js';
import { cellWriter, depthOf, flattened, type Nested, readCell, tidied } from '../tabular/cells.js';
import { headingOf } from '../tabular/layout.js';
import { type ExportedCell, formatVersion, hashesOf, hashOf, identityOf, tagOf } from './version-cell.js';

/** An attribute that holds values, as a sheet for editing has it. */
export interface SheetColumn {
  readonly leaf: Attribute;
  readonly heading: string;
  readonly tag: string;
  /** A record's values, as they would be read back from their cell. */
  valuesOf(record: TextValues): Nested;
}

/** One for each such attribute. No two share a heading, since a column must be known after it was moved. */
export function sheetColumns(schema: Schema): SheetColumn[] {
  const leaves = schema.attributes.flatMap(leavesOf);
  const usual = leaves.map((leaf) => headingOf(schema, leaf));
  const namesakes = groupBy([...usual, ID_HEADING, VERSION_HEADING, DISTANCE_HEADING], nameKey);
  return leaves.map((leaf, at) => {
    const heading = namesakes.get(nameKey(usual[at]!))!.length === 1 ? usual[at]! : leaf.path;
    const [write, depth] = [cellWriter(leaf), depthOf(leaf)];
    return { leaf, heading, tag: tagOf(heading), valuesOf: (record) => tidied(readCell(write(record), depth)) };
  });
}

const WORDS_IN_FIGURES = /(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*|[ap]m|(?<=\d)[et](?=[-+\d])/gi;
const LONGEST_FIGURE = 40;

/** Whether a spreadsheet might take this for a number, a date, a time or a truth value, and save it otherwise. */
function mayBeRespelt(text: string): boolean {
  if (text.length > LONGEST_FIGURE || /^[1-9]\d{0,10}$/.test(text)) return false;
  return /^(?:true|false)$/i.test(text) || (/\d/.test(text) && !/\p{L}/u.test(text.replace(WORDS_IN_FIGURES, '')));
}

/** For a sheet that has columns for the attributes `chosen`. */
export function editingLayout(
  schema: Schema,
  chosen: readonly Attribute[],
  name: string,
  { next, unstated }: Numbering,
): EditingLayout {
  const columns = sheetColumns(schema);
  const shown = new Set(chosen.flatMap(leavesOf));
  const byTag = new Map<string, Attribute>();
  for (const { tag, leaf } of columns) {
    const other = byTag.get(tag);
    if (other) {
      const what = `A sheet for editing cannot tell ${other.path} from ${leaf.path}.`;
      throw new QdbError('data', `${what} Give one of them another verbosename in the Schema.`);
    }
    byTag.set(tag, leaf);
  }
  const relation = tagOf(name);
  const shifting = new Set(unstated);
  const versionOf = (record: StoredRecord) => {
    const { id, version, values } = record;
    const firstOpenNumber = shifting.has(id) ? unstated[0]! : next;
    const cells = columns.flatMap(({ leaf, tag, valuesOf }): ExportedCell | [] => {
      const [held, isShown] = [valuesOf(values), shown.has(leaf)];
      const [first, second] = flattened(held);
      if (first === undefined && !isShown) return [];
      const text = isShown && first && !second && mayBeRespelt(first) ? first : undefined;
      return { tag, isShown, hashes: hashesOf(held), text };
    });
    return formatVersion({
      id,
      firstOpenNumber,
      relation,
      version: hashOf(version),
      identity: identityOf(record),
      cells,
    });
  };
  return { headings: new Map(columns.map(({ leaf, heading }) => [leaf, heading])), versionOf };
}
