import type { Problem } from '../../base/errors.js';
import { without } from '../../base/group-by.js';
import { didYouMean } from '../../base/spelling.js';
import { counted, quoted } from '../../base/text.js';
import type { InPlaceMigration } from '../../records/migration/in-place.js';
import type { Mapping, Source } from '../../records/migration/mapping.js';
import { type MigratedRecord, readsBack } from '../../records/migration/migrate-record.js';
import { valueIn } from '../../records/outline.js';
import { parseRecord } from '../../records/parse-records.js';
import { type Fault, faultsIn, valueKey } from '../../records/rules.js';
import { parseDate } from '../../schema/dates.js';
import { type Attribute, isInside } from '../../schema/schema.js';
import { describeDifferences } from './schema-differences.js';

const MOST_NAMED = 5;

/** How often something was met, and where first. */
export class Tally {
  count = 0;
  records = 0;
  readonly first: { id: number | undefined; text: string }[] = [];
  #serial = -1;

  add(serial: number, id: number | undefined, text: string): void {
    this.count++;
    if (serial === this.#serial) return;
    this.#serial = serial;
    if (this.records++ < MOST_NAMED) this.first.push({ id, text });
  }

  amount(noun: string): string {
    return `${counted(this.count, noun)} in ${counted(this.records, 'record')}`;
  }

  get places(): string {
    const named = this.first.map(
      ({ id, text }) => `${id === undefined ? 'unnumbered' : `record ${id}`}${text && ` ${text}`}`,
    );
    return named.join(', ') + (this.records > MOST_NAMED ? ', …' : '');
  }
}

type Finding = 'kept' | 'rescued' | 'redated' | 'dropped' | 'lost' | 'unknown' | 'misfit' | 'legible' | 'garbled';

/** Counts what a change of Schema does to the records, one record at a time, and words it. */
export class SchemaReview {
  readonly #tallies = new Map<Finding, Map<string, { tally: Tally; source?: Source }>>();
  /** The values so far of each attribute that has become `unique`, with a record that has each. */
  readonly #holders = new Map<Attribute, Map<string, number>>();
  #serial = 0;
  #id: number | undefined;
  /** Some date can be read in the old DateOrder only. */
  #oldOrderIsUsed = false;

  constructor(private readonly mapping: Mapping) {}

  /** Gives whether the record has values that the old Schema did not read. */
  note(id: number | undefined, before: string, migrated: MigratedRecord): boolean {
    this.#serial++;
    this.#id = id;
    for (const { source, text, formerDate } of migrated.kept) {
      this.#count(source.attribute ? 'kept' : 'rescued', source.path, '', source);
      if (formerDate) this.#count('redated', source.path, `${quoted(formerDate)} becomes ${quoted(text)}`);
      if (source.attribute?.type === 'date') this.#noteOrder(formerDate ?? text);
      if (source.target!.unique && !source.attribute?.unique) this.#noteUnique(source.target!, text);
    }
    for (const item of migrated.lost) {
      const source = item.meaning!;
      this.#count(source.drop ? 'dropped' : 'lost', source.path, quoted(valueIn(item)), source);
    }
    for (const { meaning } of migrated.unknown) this.#count('unknown', meaning!.path, '');
    this.#noteMistakes(before, migrated);
    return migrated.kept.some(({ source }) => !source.attribute);
  }

  /** Adds the values of the records that went the short way. */
  noteInPlace({ kept }: InPlaceMigration): void {
    for (const { source, values, records } of kept) {
      const tally = this.#tallyOf('kept', source.path, source);
      tally.count += values;
      tally.records += records;
    }
  }

  /** What the change does, a line each. */
  steps(): string[] {
    const { after, drops } = this.mapping;
    const amountOf = ({ path }: Attribute) => this.#tallies.get('kept')?.get(path)?.tally.amount('value');
    const paths = after.all.map(({ path }) => path);
    const lines = (finding: Finding, word: (path: string, tally: Tally, source?: Source) => string) =>
      this.#each(finding).map(([path, { tally, source }]) => word(path, tally, source));
    return [
      ...describeDifferences(this.mapping, amountOf),
      ...lines('rescued', (path, tally, source) => `read ${path} as ${source!.target!.path}: ${tally.amount('line')}`),
      ...lines(
        'redated',
        (path, tally) => `respell ${path} to keep its days: ${tally.amount('date')} (${tally.places})`,
      ),
      ...lines('dropped', (path, tally) => `drop from ${path}: ${tally.amount('value')} (${tally.places})`),
      ...(drops.length > 0 && !this.#tallies.has('dropped') ? ['drop no value, as none is without a place'] : []),
      ...lines('misfit', (path, tally) => `keep ${path} with ${tally.amount('new mistake')} (${tally.places})`),
      ...lines('unknown', (path, tally) => {
        const elsewhere = after.find(path.slice(path.lastIndexOf('.') + 1))[0];
        const hint = elsewhere ? ` Did you mean "${elsewhere.path}"?` : didYouMean(path, paths);
        return `keep the unknown ${path}: ${tally.amount('line')}, until it is named by --rename or --drop.${hint}`;
      }),
    ];
  }

  /** Why the change cannot be made as it stands. */
  obstacles(): Problem[] {
    const problems: Problem[] = this.#each('lost').map(([attribute, { tally, source }]) => ({
      attribute,
      id: tally.first[0]!.id,
      message: `${attribute} would lose ${tally.amount('value')} (${tally.places}). ${this.#wayOut(source!)}`,
    }));
    for (const [, { tally }] of this.#each('garbled')) {
      const message = `Lines would be misread after the change (${tally.places}). Mend what "qdb check" finds there first.`;
      problems.push({ id: tally.first[0]!.id, message });
    }
    for (const [, { tally }] of this.#oldOrderIsUsed || !this.#tallies.has('redated') ? [] : this.#each('legible')) {
      const message =
        `Some dates can only be in the new DateOrder already (${tally.places}). If all were typed that way, ` +
        'set DateOrder in the Schema by hand, which rewrites none. If not, mend these first.';
      problems.push({ id: tally.first[0]!.id, message });
    }
    return problems;
  }

  #wayOut({ path, attribute, target }: Source): string {
    if (!target) return `The new Schema has no place for it: say --rename ${path}=NEW, or --drop ${path}.`;
    for (let group = attribute?.parent; group; group = group.parent) {
      const full = this.mapping.targetOf(group);
      if (!group.repeats || !full || full.repeats || !isInside(target, full)) continue;
      return `There is room for one ${full.path}: let it repeat with *, or keep the first with --drop ${group.path}.`;
    }
    const moves = attribute && this.mapping.movesSideways(attribute, target) ? `--rename ${path}=${target.path} ` : '';
    return `There is room for one ${target.path}: let it repeat with *, or keep the first with ${moves}--drop ${path}.`;
  }

  #noteMistakes(before: string, migrated: MigratedRecord): void {
    const { before: old, after } = this.mapping;
    const entry = parseRecord(after, migrated.text);
    if (!readsBack(migrated, entry?.fields ?? [])) this.#count('garbled', '', '');
    const faults = entry?.kind === 'record' ? faultsIn(after, after.attributes, entry.fields) : [];
    if (faults.length === 0) return;
    const standing = faultsIn(old, old.attributes, parseRecord(old, before)?.fields ?? []);
    const keyOf = ({ attribute, at }: Pick<Fault, 'attribute' | 'at'>) => `${attribute?.index} ${at?.text ?? ''}`;
    const carried = standing.map(({ attribute, at }) => keyOf({ attribute: this.mapping.targetOf(attribute!), at }));
    for (const { attribute, at } of without(faults, keyOf, carried)) {
      this.#count('misfit', attribute!.path, at?.attribute === attribute ? quoted(at!.text) : 'has none');
    }
  }

  #noteOrder(text: string): void {
    const [from, to] = [this.mapping.before.definition.dateOrder, this.mapping.after.definition.dateOrder];
    if (from === to) return;
    const [was, is] = [parseDate(text, from), parseDate(text, to)];
    if (was && !is) this.#oldOrderIsUsed = true;
    if (is && !was) this.#count('legible', '', quoted(text));
  }

  #noteUnique(target: Attribute, text: string): void {
    if (!this.#holders.has(target)) this.#holders.set(target, new Map());
    const holders = this.#holders.get(target)!;
    const key = valueKey(target, text);
    if (!holders.has(key)) holders.set(key, this.#serial);
    else if (holders.get(key) !== this.#serial) this.#count('misfit', target.path, `repeats ${quoted(text)}`);
  }

  #count(finding: Finding, path: string, text: string, source?: Source): void {
    this.#tallyOf(finding, path, source).add(this.#serial, this.#id, text);
  }

  #tallyOf(finding: Finding, path: string, source?: Source): Tally {
    if (!this.#tallies.has(finding)) this.#tallies.set(finding, new Map());
    const byPath = this.#tallies.get(finding)!;
    if (!byPath.has(path)) byPath.set(path, { tally: new Tally(), source });
    return byPath.get(path)!.tally;
  }

  #each(finding: Finding) {
    return [...(this.#tallies.get(finding) ?? [])];
  }
}
