import { dirname, resolve } from 'node:path';
import { describeProblem, listed, type Problem, QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import { describeKeyed, KeyDirectory } from '../../records/links/key-directory.js';
import { keyOfLink, leadsNowhere, makesCycle, targetIsMissing } from '../../records/links/link-faults.js';
import { type HeldValue, ParentLinks } from '../../records/links/parent-links.js';
import { guessRoles } from '../../records/roles/guess-roles.js';
import { type TextValues, valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { Relation } from '../../relation/relation.js';
import { chosenKey, readLinkType } from '../../schema/link-type.js';
import { type Attribute, type Schema, withRole } from '../../schema/schema.js';
import { realPath } from '../../store/file-system.js';
import type { ColumnType, ImportOptions } from '../import-options.js';
import { badRecord, type Column, type ImportContext, type Place, type SourceRecord } from '../incoming.js';
import { flattened, type Nested } from '../tabular/cells.js';
import type { SourceRecords } from './source-records.js';
import type { Respelling } from './spelling.js';

/** As many as a list shows. Each suggestion takes a pass over all keys. */
const MOST_SUGGESTIONS = 20;

/** Runs `task` on the relation that a link of the relation in `folder` names. Undefined if it is not there. */
async function withTarget<Result>(folder: string, path: string, task: (target: Relation) => Result | Promise<Result>) {
  const own = realPath(resolve(folder));
  const target = await Relation.open(path === '.' ? own : resolve(dirname(own), path)).catch((error) => {
    if (error instanceof QdbError && error.code === 'not-found') return undefined;
    throw error;
  });
  try {
    return target && (await task(target));
  } finally {
    target?.close();
  }
}

/** The same `--type` flags, in which each link to another relation names its key. */
export async function withLinkKeys({ type = {} }: ImportOptions, folder: string): Promise<Record<string, ColumnType>> {
  const types = { ...type };
  for (const [name, typed] of Object.entries(type)) {
    const link = readLinkType(typed);
    if (!link || link.relation === '.') continue;
    const key = await withTarget(folder, link.relation, ({ schema }) => chosenKey(link.relation, schema, link.key));
    if (key === undefined) {
      const wayOut = 'Import that one first, into the same folder.';
      throw new QdbError('not-found', `There is no relation ${quoted(link.relation)} beside ${folder}. ${wayOut}`);
    }
    types[name] = `link:${link.relation}:${key}`;
  }
  return types;
}

/** The values that an import brings to links. A title becomes its record's key, and those that lead nowhere are gathered. */
export class LinkValues {
  /** For each link, the keys that it can have, or why it cannot be followed. */
  readonly #keys = new Map<Attribute, KeyDirectory | string>();
  readonly #broken: Problem[] = [];
  readonly #byTitle = new Map<Attribute, { count: number; example: string }>();
  readonly #tree = { keys: [] as HeldValue[], parents: [] as (HeldValue & Place)[] };

  private constructor(
    private readonly schema: Schema,
    private readonly context: ImportContext,
  ) {}

  static async load(
    schema: Schema,
    attributes: ReadonlyMap<Column, Attribute>,
    records: SourceRecords,
    context: ImportContext,
    folder: string,
  ): Promise<LinkValues> {
    const values = new LinkValues(schema, context);
    for (const link of [...attributes.values()].filter(({ link }) => link)) {
      const stored = await withTarget(folder, link.link!.relation, async (target) => {
        const key = keyOfLink(link, target.schema);
        return typeof key === 'string' ? key : (await target[INTERNAL].links()).keyDirectory(key.path);
      });
      if (link.link!.relation !== '.') {
        values.#keys.set(link, stored ?? targetIsMissing(link));
        continue;
      }
      const key = keyOfLink(link, schema) as Attribute;
      const keys = stored instanceof KeyDirectory ? stored : new KeyDirectory(key);
      await addOwnKeys(keys, key, guessRoles(schema, []).roles.title, attributes, records);
      values.#keys.set(link, keys);
    }
    return values;
  }

  respelling(link: Attribute): Respelling {
    const keys = this.#keys.get(link)!;
    let last: { record: SourceRecord; text: string } | undefined;
    return (text, record) => {
      if (text === '' || (typeof keys !== 'string' && keys.has(text))) return text;
      const [titled, ...others] = typeof keys === 'string' ? [] : keys.withTitle(text);
      if (others.length > 0) {
        const all = listed([titled!, ...others].map(({ key }) => quoted(key))).replaceAll('\n', ', ');
        const problem = `${link.path} is ${quoted(text)}, which is the title of several records: ${all}`;
        throw badRecord(record, `${problem}. Give the key of the one that is meant. Nothing was imported.`);
      }
      // A column that is the import's own key is converted twice.
      const isRepeat = record === last?.record && text === last.text;
      last = { record, text };
      if (isRepeat) return titled?.key ?? text;
      if (titled) {
        const { count = 0, example = describeKeyed(titled) } = this.#byTitle.get(link) ?? {};
        this.#byTitle.set(link, { count: count + 1, example });
        return titled.key;
      }
      const hint = typeof keys !== 'string' && this.#broken.length < MOST_SUGGESTIONS ? keys.suggestion(text) : '';
      const message = typeof keys === 'string' ? keys : leadsNowhere(link, text) + hint;
      this.#broken.push({ file: record.origin.file, line: record.line, attribute: link.path, message });
      return text;
    };
  }

  /** For a new relation, whose records pass no write that would look for cycles. */
  noteRecord(id: number, values: TextValues, { origin, line }: Place): void {
    const parent = withRole(this.schema, 'parent');
    if (!parent) return;
    for (const text of valuesAt(values, keyOfLink(parent, this.schema) as Attribute))
      this.#tree.keys.push({ id, text });
    for (const text of valuesAt(values, parent)) this.#tree.parents.push({ id, text, origin, line });
  }

  /** When all rows have been converted, and before they are stored. */
  verify(): void {
    this.#refuseCycle();
    const { notes, options } = this.context;
    for (const [{ path }, { count, example }] of this.#byTitle) {
      notes.add(`In ${path}, ${counted(count, 'title was', 'titles were')} replaced by the key, as in ${example}.`);
    }
    if (this.#broken.length === 0) return;
    const list = listed(this.#broken.map(describeProblem));
    const amount = counted(this.#broken.length, 'link leads', 'links lead');
    if (options.keepBrokenLinks) {
      notes.add(`${amount} nowhere. Such links are kept as typed, and "qdb check" lists them.\n${list}`);
      return;
    }
    const wayOut = 'Mend them, add their targets first, or keep them as they are with --keep-broken-links.';
    throw new QdbError('data', `${list}\n${amount} nowhere. ${wayOut} Nothing was imported.`, {
      problems: this.#broken,
    });
  }

  #refuseCycle(): void {
    const parent = withRole(this.schema, 'parent');
    if (!parent) return;
    const links = new ParentLinks(keyOfLink(parent, this.schema) as Attribute, this.#tree.keys, this.#tree.parents);
    for (const link of this.#tree.parents) {
      const way = links.cycleThrough(link.id, link.text);
      if (way) throw badRecord(link, `${makesCycle(parent, way)}. Nothing was imported.`);
    }
  }
}

/** A row may link to one further down, so the keys and titles of all rows are read first. */
async function addOwnKeys(
  keys: KeyDirectory,
  key: Attribute,
  title: readonly Attribute[],
  attributes: ReadonlyMap<Column, Attribute>,
  records: SourceRecords,
): Promise<void> {
  const columns = new Map([...attributes].map(([column, attribute]) => [attribute, column]));
  const textsIn = (slots: unknown, column: Column | undefined): string[] => {
    if (!column?.parent) return [];
    // A tree has an array of slots for each instance of a group.
    const groups = column.parent.parent ? groupsIn(slots, column.parent) : [slots];
    return groups
      .flatMap((group) => flattened(((group as unknown[])[column.position] ?? '') as Nested))
      .filter(Boolean);
  };
  const groupsIn = (slots: unknown, group: Column): unknown[] =>
    (group.parent!.parent ? groupsIn(slots, group.parent!) : [slots]).flatMap((outer) => {
      const held = (outer as unknown[])[group.position];
      return Array.isArray(held) ? held.filter(Array.isArray) : [];
    });
  for await (const batch of records.batches('Reading keys')) {
    for (const { slots } of batch) {
      const name = title.flatMap((part) => textsIn(slots, columns.get(part)).slice(0, 1)).join(' ');
      for (const [at, text] of textsIn(slots, columns.get(key)).entries())
        keys.add({ key: text, title: at ? '' : name });
    }
  }
}
