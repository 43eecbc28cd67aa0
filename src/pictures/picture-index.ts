import { QdbError } from '../base/errors.js';
import { oneAtATime } from '../base/one-at-a-time.js';
import type { Reporter } from '../base/reporter.js';
import { counted } from '../base/text.js';
import type { Cache } from '../reading/cache.js';
import { visitLoading } from '../reading/storage.js';
import { isHosted, KnownFeatures, type TabledFeature } from './known-features.js';
import type { Measure } from './measure.js';
import { NearestSearch, type Shortlist } from './nearest.js';
import type { PicturePlace } from './picture-match.js';
import { NO_TOOLS, type PictureTools } from './picture-tools.js';
import { pictureAttributes } from './record-pictures.js';
import { Scanner } from './scanner.js';
import {
  countEntries,
  linksName,
  narrowToLinked,
  placeAt,
  type Scope,
  type Selection,
  select,
  selectFirstPages,
  slotAt,
} from './selection.js';
import { LATER_PAGES } from './tables/links.js';
import { PICTURE_NAMES, PictureTables } from './tables/picture-tables.js';
import type { UserFeature } from './user-feature.js';

/** Another process that merges or voids tables can cost a round. */
const MOST_ROUNDS = 12;
const MOST_REPAIRS = 2000;
/** A shortlist pays for up to this share of the pictures. */
const FEW = 1 / 16;

/** What an attempt returns when the tables lack something that it needs, so that it is made again. */
const RETRY = Symbol('retry');

type Attempt<T> = () => Promise<T | typeof RETRY>;

export interface PictureSetting {
  /** The relation's folder, from which paths are counted. */
  readonly folder: string;
  readonly cache: Cache;
  readonly reporter: Reporter;
  readonly features?: readonly UserFeature[] | undefined;
}

/** The analysed pictures of one relation. It is kept between queries. */
export class PictureIndex {
  readonly folder: string;
  readonly reporter: Reporter;
  readonly tables: PictureTables;
  readonly features: KnownFeatures;
  #madeScanner: Scanner | undefined;
  /** Used again, because fresh memory for a million records costs a third of scanning them. */
  #distances = new Float32Array(0);
  readonly #queue = oneAtATime();
  #hasWarned = false;
  #closed = false;

  constructor(
    { folder, cache, reporter, features }: PictureSetting,
    readonly tools: PictureTools = NO_TOOLS,
  ) {
    this.folder = folder;
    this.tables = new PictureTables(cache);
    this.features = new KnownFeatures(tools.learnedFeatures, features);
    this.reporter = {
      progress: (progress) => reporter.progress(progress),
      warn: (message) => {
        this.#hasWarned = true;
        reporter.warn(message);
      },
    };
  }

  /**
   * Analyses what lacks the features, and calls `read` with the pictures that have them. The tables hold still
   * during that call, and no longer. `leftOut` counts the pictures that cannot be analysed.
   */
  async use<T>(
    scope: Scope,
    features: readonly TabledFeature[],
    read: (selections: Selection[], leftOut: number) => T,
  ): Promise<T> {
    const attempt = (lookAgain: boolean): T | typeof RETRY => {
      this.tables.refresh();
      const all = select(this.tables, scope);
      const tables = features.map((feature) => this.tables.vectors(feature));
      const linked = all.flatMap((selection) => narrowToLinked(selection, tables) ?? []);
      if (linked.length < all.length) return RETRY;
      const leftOut = countEntries(all) - countEntries(linked);
      if (lookAgain && leftOut > 0 && all.some(({ links }) => links.mayHaveGained)) return RETRY;
      return read(linked, leftOut);
    };
    // A query that needs no analysis does not wait for another's.
    try {
      const ready = attempt(this.tools !== NO_TOOLS);
      if (ready !== RETRY) return ready;
    } catch (error) {
      if (!this.tables.recover(error)) throw error;
    }
    return this.inTurn(async () => {
      await this.analyse(scope, () => features);
      return attempt(false);
    });
  }

  /**
   * Lends `read` the distance of each record, by slot: that of its nearest picture, or Infinity. A `shortcut` may
   * spare the scan.
   */
  measure<T, Short = never>(
    scope: Scope,
    measures: readonly Measure[],
    read: (distances: Float32Array | NoInfer<Short>) => T,
    shortcut?: (selections: Selection[]) => Short | undefined,
  ): Promise<T> {
    const features = measures.map(({ feature }) => feature);
    return this.use(scope, features, (selections, leftOut) => {
      this.noteLeftOut(leftOut);
      return read(shortcut?.(selections) ?? this.scan(scope.snapshot.slotCount, selections, measures));
    });
  }

  /** The `count` nearest records among `selections`. Undefined where it takes a scan to tell. */
  nearest(
    scope: Scope,
    selections: readonly Selection[],
    measures: readonly Measure[],
    count: number,
  ): Shortlist | undefined {
    // A distance that is not the kernel's may be no number, and then its record is no hit.
    if (!measures.every((measure) => 'target' in measure) || count > FEW * countEntries(selections)) return undefined;
    this.#expect(measures, selections);
    const terms = measures.map((measure) => ({ measure, table: this.tables.vectors(measure.feature) }));
    return new NearestSearch(this.#scanner, selections, terms, count).shortlist(scope);
  }

  /** The nearest picture of each record, by slot. Of equally near ones it is the first. */
  locate(scope: Scope, measures: readonly Measure[]): Promise<Map<number, PicturePlace>> {
    const features = measures.map(({ feature }) => feature);
    return this.use(scope, features, (selections) => {
      const sums = selections.map(({ entries }) => new Float32Array(entries.length));
      // A record's only picture need not be measured again.
      const isOneEach = selections.every(
        ({ links, segment }, at) => links.isOneEach && segment !== selections[at - 1]?.segment,
      );
      if (!isOneEach) this.#addUp(measures, selections, sums);
      const nearest = new Map<number, PicturePlace & { distance: number }>();
      for (const [which, selection] of selections.entries()) {
        for (const [at, entry] of selection.entries.entries()) {
          const [slot, distance] = [slotAt(selection, entry), sums[which]![at]!];
          if (distance >= (nearest.get(slot)?.distance ?? Infinity)) continue;
          nearest.set(slot, { ...placeAt(selection, entry), distance });
        }
      }
      return nearest;
    });
  }

  /** The distance of each record's nearest picture among `selections`, by slot. The next scan overwrites the result. */
  scan(slots: number, selections: readonly Selection[], measures: readonly Measure[]): Float32Array {
    if (this.#distances.length !== slots) this.#distances = new Float32Array(slots);
    const distances = this.#distances.fill(Infinity);
    // Where records and pictures go one to one, the sums are the records' distances as they stand.
    const sums = selections.map(({ segment, links, entries }, at) =>
      links.isOneEach && entries.length === links.records.length && segment !== selections[at - 1]?.segment
        ? distances.subarray(segment.firstSlot, segment.firstSlot + entries.length).fill(0)
        : new Float32Array(entries.length),
    );
    this.#addUp(measures, selections, sums);
    for (const [at, selection] of selections.entries()) {
      if (sums[at]!.buffer !== distances.buffer) keepNearest(selection, sums[at]!, distances);
    }
    return distances;
  }

  get #scanner(): Scanner {
    this.#madeScanner ??= new Scanner(this.tools);
    return this.#madeScanner;
  }

  #expect(measures: readonly Measure[], selections: readonly Selection[]): void {
    visitLoading(measures.length, (at) => this.#scanner.expect(this.tables.vectors(measures[at]!.feature), selections));
  }

  #addUp(measures: readonly Measure[], selections: readonly Selection[], sums: readonly Float32Array[]): void {
    this.#expect(measures, selections);
    visitLoading(measures.length, (at) =>
      this.#scanner.add(measures[at]!, this.tables.vectors(measures[at]!.feature), selections, sums),
    );
  }

  /** They were named when they were found. Later runs say only that there are some. */
  noteLeftOut(count: number): void {
    if (count === 0 || this.#hasWarned) return;
    const [verb, them] = count === 1 ? ['is', 'it'] : ['are', 'them'];
    this.reporter.warn(`${counted(count, 'picture')} cannot be read and ${verb} left out. "qdb index" names ${them}.`);
  }

  /** Runs work that changes the tables, after all such work before it. */
  inTurn<T>(work: Attempt<T>): Promise<T> {
    return this.#queue(() => this.withRetries(work));
  }

  /** Runs work until it needs no retry, and removes each damaged file that it meets. */
  async withRetries<T>(work: Attempt<T>): Promise<T> {
    for (let rounds = 0, repairs = 0; rounds < MOST_ROUNDS && repairs < MOST_REPAIRS; ) {
      try {
        this.#checkOpen();
        this.tables.refresh();
        const done = await work();
        if (done !== RETRY) return done;
        rounds++;
      } catch (error) {
        if (!this.tables.recover(error)) throw error;
        repairs++;
      }
    }
    const place = this.tables.cache.folder;
    throw new QdbError(
      'io',
      `The picture tables in ${place} do not keep what is written. Delete that folder and try again.`,
    );
  }

  /** Only in a turn. */
  async analyse(
    scope: Scope,
    featuresOf: (selection: Selection) => readonly TabledFeature[],
    { thorough = false, memory }: { thorough?: boolean; memory?: number | undefined } = {},
  ): Promise<void> {
    const { Analysis } = await this.tools.analysis();
    const { tables, folder, reporter } = this;
    const tasks = selectFirstPages(tables, scope).map((selection) => {
      const features = featuresOf(selection);
      const kept = this.features.kept(scope.snapshot.schema, selection.attribute);
      return { ...selection, features, extras: kept.filter((one) => !isHosted(one) && !features.includes(one)) };
    });
    await new Analysis({ tables, folder, reporter, thorough, memory, checkWanted: () => this.#checkOpen() }).run(tasks);
    // Every edit makes a segment and ends another, whose links are of no use after that.
    const { segments, schema } = scope.snapshot;
    const used = new Set(
      segments.flatMap((segment) => pictureAttributes(schema).map((one) => linksName(segment, one))),
    );
    tables.retainLinks((name) => used.has(name));
    tables.cache.sweep(PICTURE_NAMES.links, (name) => used.has(name.replace(LATER_PAGES, '')));
  }

  close(): void {
    this.#closed = true;
    this.#madeScanner = undefined;
  }

  #checkOpen(): void {
    if (this.#closed) throw new QdbError('usage', 'The relation was closed while its pictures were in use.');
  }
}

function keepNearest({ segment, links, entries }: Selection, sums: Float32Array, distances: Float32Array): void {
  const { records } = links;
  const { firstSlot } = segment;
  for (let at = 0; at < entries.length; at++) {
    const slot = firstSlot + records[entries[at]!]!;
    if (sums[at]! < distances[slot]!) distances[slot] = sums[at]!;
  }
}
