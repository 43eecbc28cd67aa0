import { compareKeys } from '../../base/compare-keys.js';
import { QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { RecordSet } from '../../reading/record-set.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { type Attribute, type Schema, withRole } from '../../schema/schema.js';
import { filingKey } from '../../schema/words.js';
import type { Answer } from '../answer.js';
import type { QuerySource } from '../context.js';
import type { Join } from './join.js';
import type { Links } from './links.js';
import { holdersOf, textsOf } from './record-values.js';
import { followAll, routeTo } from './routes.js';
import { titleOf, titlesOf } from './titles.js';
import { ancestorsOf, countsUnder, type Tally } from './tree.js';

/** A record at the other end of a link. */
export interface LinkedRecord {
  readonly id: number;
  /** As the record itself spells it. Empty where it has none. */
  readonly key: string;
  /** Its key, or else its number, where it has no title. */
  readonly title: string;
}

/** The relation that a link leads to. */
export interface LinkTarget {
  readonly folder: string;
  readonly schema: Schema;
  readonly key: Attribute;
  /** The attributes that make up a title there. */
  readonly title: readonly Attribute[];
}

/** A link that leads to this relation, from itself or from a relation in the same folder. */
export interface Linker {
  /** The name of its folder, or `.`. */
  readonly relation: string;
  readonly folder: string;
  readonly attribute: Attribute;
}

export interface LinkingRecords extends Linker {
  readonly count: number;
  /** The first few by number. */
  readonly records: LinkedRecord[];
}

/** A term of a thesaurus, and how many of a query's records link to it or to one below it. */
export interface FacetNode extends LinkedRecord {
  readonly count: number;
  /** The most frequent first. A term with several parents is listed under one of them. */
  readonly children: FacetNode[];
}

async function describer(source: QuerySource, keyAttribute?: Attribute) {
  const { snapshot } = source;
  const titles = await titlesOf(source);
  return (slot: number): LinkedRecord => {
    const [id, key = ''] = [snapshot.idOf(slot), keyAttribute && textsOf(snapshot, slot, keyAttribute)[0]];
    return { id, key, title: titleOf(snapshot, titles, slot) ?? (key || `#${id}`) };
  };
}

/** The link that a name such as `Maker` or `Maker.Teacher` means, and those before it; or why it cannot be followed. */
async function namedLink(links: Links, name: string): Promise<{ join: Join; joins: Join[] } | string> {
  const route = await routeTo(links, name);
  if (route && !route.attribute.link) throw new QdbError('usage', `${route.attribute.path} is not a link.`);
  const join = route ? await links.tryJoin(route.source, route.attribute) : [...links.unreached].at(-1)!;
  return typeof join === 'string' ? join : { join, joins: [...route!.joins, join] };
}

export async function targetOf(links: Links, name: string): Promise<LinkTarget | string> {
  const found = await namedLink(links, name);
  if (typeof found === 'string') return found;
  const { to, key } = found.join;
  const [title = []] = await titlesOf(to);
  return { folder: to.reader.folder, schema: to.snapshot.schema, key, title };
}

/** What `give` makes of the target of each key in turn. */
async function forKeys<Given>(
  links: Links,
  name: string,
  keys: readonly string[],
  give: (record: LinkedRecord, read: () => StoredRecord) => Given,
): Promise<(Given | undefined)[]> {
  const found = await namedLink(links, name);
  if (typeof found === 'string') return keys.map(() => undefined);
  const { to, key } = found.join;
  const describe = await describer(to, key);
  const slots = holdersOf(to.snapshot, key, keys).map(([slot]) => slot ?? -1);
  // In the order of the text, each block is read once.
  const wanted = [...new Set(slots)].filter((slot) => slot >= 0).sort((a, b) => a - b);
  const given = new Map(wanted.map((slot) => [slot, give(describe(slot), () => to.snapshot.read(slot))]));
  return slots.map((slot) => given.get(slot));
}

export function recordsAt(links: Links, name: string, keys: readonly string[]) {
  return forKeys(links, name, keys, (record) => record);
}

export function wholeRecordsAt(links: Links, name: string, keys: readonly string[]) {
  return forKeys(links, name, keys, (record, read) => ({ ...record, record: read() }));
}

/** Only Schemas are read. `unreadable` names the relations whose Schema has a mistake, so that their links are unknown. */
export async function linkersOf(links: Links): Promise<{ linkers: Linker[]; unreadable: string[] }> {
  const { reader, snapshot } = links.home;
  const [linkers, unreadable, seen]: [Linker[], string[], Set<string>] = [[], [], new Set()];
  for (const relation of ['.', ...reader.related.neighbours(reader)]) {
    try {
      const end = await links.endAt(links.home, relation);
      if (!end || seen.has(end.folder)) continue;
      seen.add(end.folder);
      if (relation !== '.') await end.readSchema();
      const { all } = relation === '.' ? snapshot.schema : end.schema;
      for (const attribute of await links.linksBetween(end, all, reader)) {
        linkers.push({ relation, folder: end.folder, attribute });
      }
    } catch (error) {
      if (!(error instanceof QdbError)) throw error;
      unreadable.push(relation);
    }
  }
  return { linkers, unreadable };
}

/** Who links to any of these records, for each link by which some do. */
export async function linksTo(links: Links, ids: readonly number[], limit: number): Promise<LinkingRecords[]> {
  const { snapshot } = links.home;
  const slots = RecordSet.of(
    snapshot.slotCount,
    ids.flatMap((id) => snapshot.slotOf(id) ?? []),
  ).slots();
  const found: LinkingRecords[] = [];
  for (const linker of (await linkersOf(links)).linkers) {
    const from = await links.open(links.home, linker.relation);
    if (typeof from === 'string') continue;
    const { schema } = from.snapshot;
    const link = schema.find(linker.attribute.path).find((one) => one.link);
    const join = link && (await links.join(from, link));
    const linking = join?.to.snapshot === snapshot ? Array.from(join.linkersOf(slots).slots()) : [];
    if (linking.length === 0) continue;
    const describe = await describer(from, withRole(schema, 'number') ?? schema.all.find(({ unique }) => unique));
    const first = linking.sort((a, b) => from.snapshot.idOf(a) - from.snapshot.idOf(b)).slice(0, limit);
    found.push({ ...linker, count: linking.length, records: first.map(describe) });
  }
  return found;
}

async function parentsIn(links: Links, source: QuerySource): Promise<Join | undefined> {
  const parent = withRole(source.snapshot.schema, 'parent');
  return parent && links.join(source, parent);
}

/** Ancestors from the top down, and children in the natural order of their keys. Both are empty without a tree. */
export async function familyOf(links: Links, id: number, limit: number) {
  const { snapshot } = links.home;
  const [parents, slot] = [await parentsIn(links, links.home), snapshot.slotOf(id)];
  if (!parents || slot === undefined) return { ancestors: [], children: [], childCount: 0 };
  const describe = await describer(links.home, parents.key);
  const children = Array.from(parents.linkersOf([slot]).slots(), describe)
    .map((child) => ({ child, place: filingKey(child.key) }))
    .sort((a, b) => compareKeys(a.place, b.place) || a.child.id - b.child.id);
  return {
    ancestors: ancestorsOf(parents, slot).map(describe),
    children: children.slice(0, limit).map(({ child }) => child),
    childCount: children.length,
  };
}

/** The last tree of each link of a relation, with all that it was made from. A page asks for its levels one by one. */
const lastTrees = new WeakMap<Snapshot, Map<string, { targets: Snapshot[]; records: RecordSet; tops: FacetNode[] }>>();

/** The terms that an answer's records link to, with all above them. A target that is no tree gives a flat list. */
export async function facetTree({ links, matches: { set } }: Answer, name: string): Promise<FacetNode[]> {
  const found = await namedLink(links, name);
  if (typeof found === 'string') {
    links.unreached.add(found);
    return [];
  }
  const { join, joins } = found;
  const parents = await parentsIn(links, join.to);
  const targets = joins.map(({ to }) => to.snapshot);
  const path = joins.map(({ link }) => link.path).join('.');
  const trees = lastTrees.get(links.home.snapshot) ?? new Map<string, never>();
  const last = trees.get(path);
  const isOfSame = (a: ArrayLike<unknown>, b: ArrayLike<unknown>) => Array.from(a).every((one, at) => one === b[at]);
  if (last && isOfSame(last.targets, targets) && isOfSame(last.records.bits, set.bits)) return last.tops;

  const tallies = countsUnder(parents, join.to.snapshot.slotCount, set, (slot) => followAll(joins, slot));
  const tops = treeOf(tallies, await describer(join.to, join.key));
  lastTrees.set(links.home.snapshot, new Map([...trees, [path, { targets, records: set.copy(), tops }]]));
  return tops;
}

function treeOf(tallies: readonly Tally[], describe: (slot: number) => LinkedRecord): FacetNode[] {
  const terms = tallies
    .map(({ slot, count, above }) => {
      const { id, key, title } = describe(slot);
      const node: FacetNode = { id, key, title, count, children: [] };
      return { slot, above, node, place: filingKey(title) };
    })
    .sort((a, b) => b.node.count - a.node.count || compareKeys(a.place, b.place) || a.node.id - b.node.id);
  const below = new Map(terms.map(({ slot }) => [slot, [] as typeof terms]));
  for (const term of terms) for (const parent of term.above) below.get(parent)!.push(term);
  const [tops, placed]: [FacetNode[], Set<(typeof terms)[number]>] = [[], new Set()];
  // What is left after the true tops hangs from a cycle, which is cut at its most frequent term.
  for (const top of [...terms.filter(({ above }) => above.length === 0), ...terms]) {
    if (placed.has(top)) continue;
    tops.push(top.node);
    placed.add(top);
    const waiting = [top];
    for (const { slot, node } of waiting) {
      for (const child of below.get(slot)!) {
        if (placed.has(child)) continue;
        placed.add(child);
        node.children.push(child.node);
        waiting.push(child);
      }
    }
  }
  return tops;
}
