import { QdbError } from '../../base/errors.js';
import { addTo } from '../../base/group-by.js';
import { type Attribute, keyAttribute, type Schema, withRole } from '../../schema/schema.js';
import { sorted } from './grouping.js';
import { Linked, type ReportRecord } from './report-record.js';
import { listOf } from './values.js';

export interface TreeEntry {
  readonly record: ReportRecord;
  readonly key: unknown;
  /** The link to what it is a part of. */
  readonly parent: unknown;
  /** 0 for one that lies under none of the others. */
  readonly depth: number;
  /** How many of the others lie directly under it. */
  readonly children: number;
}

/** The link with the role `parent`, and its key. Neither, unless the relation is a tree. */
export function treeAttributes(schema: Schema): Attribute[] {
  const parent = withRole(schema, 'parent');
  const key = parent && keyAttribute(schema, parent.link!.key);
  return typeof key === 'object' ? [parent!, key] : [];
}

/**
 * Each record once, followed by those below it. One whose parent is not among them goes under its nearest ancestor
 * that is. Siblings are in the order of their keys, unless `keepsOrder`.
 */
export function asTree(
  given: readonly ReportRecord[],
  keepsOrder: boolean,
  warn: (message: string) => void,
): TreeEntry[] {
  const columns = given[0]?.columns;
  if (!columns) return [];
  const [parent, key] = treeAttributes(columns.schema);
  if (!parent || !key) {
    const example = 'PartOf type link "." by "Number" role "parent"';
    throw new QdbError('usage', `${columns.relation.name} is no tree: its Schema needs a line such as ${example}.`);
  }
  const records = keepsOrder ? given : sorted(given, (record) => record.get(columns.of(key)));
  const byId = new Map(records.map((record) => [record.hit.id, record]));
  const parentOf = (record: ReportRecord) =>
    listOf(record.get(columns.of(parent))).flatMap((link) => (link instanceof Linked && link.target) || [])[0];
  const below = new Map<ReportRecord | undefined, ReportRecord[]>();
  for (const record of records) {
    const passed = new Set<ReportRecord>();
    let above = parentOf(record);
    while (above && !byId.has(above.hit.id) && !passed.has(above)) {
      passed.add(above);
      above = parentOf(above);
    }
    addTo(below, above && byId.get(above.hit.id), record);
  }

  const entries = new Map<ReportRecord, TreeEntry>();
  const place = (top: ReportRecord) => {
    const waiting = [{ record: top, depth: 0 }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const children = below.get(next.record)?.filter((child) => child !== top) ?? [];
      const [own, above] = [key, parent].map((one) => (one.private ? undefined : next!.record.get(columns.of(one))));
      entries.set(next.record, { ...next, key: own, parent: above, children: children.length });
      for (const record of children.reverse())
        if (!entries.has(record)) waiting.push({ record, depth: next.depth + 1 });
    }
  };
  for (const top of below.get(undefined) ?? []) place(top);
  for (const record of records) {
    if (entries.has(record)) continue;
    warn(`Record ${record.hit.id} is listed at the top, since its ${parent.path} leads into a cycle.`);
    place(record);
  }
  return [...entries.values()];
}
